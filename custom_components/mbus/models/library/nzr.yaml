nzr_emh:
  title: NZR, and EMH DIZ
  match:
    NZR 00 electricity:
    EMH 00 electricity: DIZ
    EMH 09 electricity:
  records:
    power storage 1: total
    power, voltage, current storage 2,4,6: [l1, l2, l3]
  standing: {header: confirmed, values: secondary}
  notes: Error bits go by their numbers. A captured EMH 09 that counts normally sets bit 2.

models:
  NZR 01 electricity: DHZ 5/63
  NZR 50: IC-M2
