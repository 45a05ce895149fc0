# For conda users:  conda env create && conda activate labkit && labkit start
# A test holds this file in step with pyproject.toml.
name: labkit
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - anywidget>=0.9
  - ipython>=8.12
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - nbclient>=0.10
  - nbformat>=5.10
  - numpy>=2.0
  - pillow>=10.3
  - platformdirs>=4.0
  - pooch>=1.8
  - psutil>=5.9
  - pyserial>=3.5
  - requests>=2.31
  - scikit-image>=0.26
  - scipy>=1.14
  - sympy>=1.13
  - tomlkit>=0.13
  - tqdm>=4.66
  - traitlets>=5.14
  - pip:
      - dynamixel-sdk>=4.0.5
      - --editable .
