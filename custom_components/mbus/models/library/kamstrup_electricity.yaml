kamstrup_electricity:
  title: Kamstrup electricity meters
  match:
    KAM 01 electricity: "382"
    KAM 30 electricity: OMNIPOWER
    KAM * electricity:
  records:
    maker 77 49-4B: [voltage l1, voltage l2, voltage l3]
    maker 77 4C-4E: {is: [current l1, current l2, current l3], scale: 0.01}
    maker 77 4F-51: [power l1, power l2, power l3]
  standing: {header: secondary, values: assumed}
  notes: The phases are worked out from one capture, in which their powers add up to the total.
