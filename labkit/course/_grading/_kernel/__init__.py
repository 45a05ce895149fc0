"""What runs beside a student's code. It can cost an answer its mark, but never give it one."""
