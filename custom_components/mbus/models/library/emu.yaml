emu:
  title: EMU Professional and Allrounder
  # An older meter says that it is a breaker.
  medium: electricity
  match:
    EMU 04 electricity: 1/40
    EMU 10 electricity: Professional or Allrounder
    EMU 19 electricity: Professional II
    EMU * electricity,20:
  records:
    subunit 2: reactive
    maker 52: {is: frequency, scale: 0.1}
    maker 61: {is: power_factor, scale: 0.01}
    reset_counter: {name: power_failures}
  standing: {header: secondary, values: secondary}
  notes: >
    The scales of frequency and power factor are assumed from a capture, and so is that the
    1/40 and the Professional II share its codes. The list of values is set up in the meter, and how it marks export is not known. Error bits go by their numbers.
