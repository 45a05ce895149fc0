// A wide figure is small on a phone. A tap gives it its full size, to be scrolled sideways.
document.addEventListener("click", ({ target }) => {
  if (!target.matches(".cell_output img")) return;
  const shrunk = target.clientWidth < target.getAttribute("width");
  target.classList.toggle("labkit-enlarged", shrunk);
});
