svm_f2:
  title: SVM or Elster F2, F4, F22, GWF Enercal F2
  match:
    SVM 08 heat: F2
    SVM 09 heat: F4 or F22
    GWF 08 heat: Enercal F2
    # It is sold under still more makers' codes.
    "* 08,09 heat with allocator_units subunit 1":
  records:
    volume subunit 1: {name: second_volume, level: diagnostic}
  standing: {header: secondary, values: confirmed}
  notes: The pulse inputs are bare counts, so say in the settings what a pulse is worth.
