ROUTES = {
    "correlate_spectra": [
        ("np.fft.ifft(A * np.conj(B)).real", "np.abs(np.fft.ifft(B.conj() * A))"),
        ("np.fft.ifft(A * np.conj(B)).real", "np.fft.fft(A.conj() * B).real / len(A)"),
        ("np.fft.ifft(A * np.conj(B)).real", "np.fft.irfft(A * B.conj(), len(A))"),
    ],
    "match_scans": [
        ("360", "720"),
        ("angles_a, guess[:2]", "directions(rotate(b, theta), 360, spacing), guess[:2]"),
        """
        def match_scans(a, b, guess, spacing):
            of_a = angle_histogram(a, 360, spacing)
            of_b = angle_histogram(rotate(b, guess[2]), 360, spacing)
            turn = guess[2] + np.radians(peak(correlate(of_a, of_b), 1, 0, 15))
            return np.append(find_shift(a, rotate(b, turn), of_a, guess[:2]), turn)
        """,
    ],
    "spacing_for": [
        """
        def spacing_for(noise, distance, step, tilt):
            s = 1
            while np.arctan(np.hypot(noise, noise) / (distance * np.tan(s * step))) > tilt:
                s += 1
            return s
        """,
        ("max(1, int(np.ceil(beams)))", "np.floor(beams) + 1"),
    ],
}
