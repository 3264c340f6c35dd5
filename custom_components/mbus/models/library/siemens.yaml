siemens_wfm:
  maker: Siemens
  title: Siemens WFM21, WFH21
  match:
    LSE 10: WFM21
    LSE 99: WFH21
  model_from: parameter_set
  behaviour: siemens.FlagsInMakersData
  records:
    date error: {is: valid, name: error_date}
  standing: {header: confirmed, values: confirmed, faults: assumed}
  notes: >
    The error flags are read from the maker's data. Their bits are not known. A combined
    WFM5 or WFN5 answers as two meters, and cooling has the next number.

qundis_q_heat:
  maker: Qundis
  model: Q heat
  match: QDS,LSE 23,3E,46-48 heat
  records:
    date error: {is: valid, name: error_date}
  storages:
    1: due_date
    17: month
  standing: {header: secondary, values: secondary}
  notes: Known from its radio telegrams only.

models:
  LSZ 29: RVD235
