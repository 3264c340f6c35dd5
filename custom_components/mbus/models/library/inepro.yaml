inepro_pro380:
  maker: inepro
  model: PRO380-Mb
  match:
    - INM 01 electricity
    - INM * electricity with energy storage 3
  records:
    energy, power, voltage, current storage 1-3: [l1, l2, l3]
    energy minimum: export
  standing: {header: secondary, values: secondary}
  notes: >
    No capture has these values, and the source scales current and power otherwise than their
    records say: compare them with the display. Only the values of a plain request are read.
