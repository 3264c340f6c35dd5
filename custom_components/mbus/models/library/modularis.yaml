modularis:
  title: Wehrle and Rossweiner Modularis
  model: Modularis
  match: RAM,WZG 03 water
  records:
    date storage 1 future: {name: next_due_date}
  storages:
    1: {is: due_date, shown: true}
    # A ring, so the number says nothing of a month's age.
    2-13: month_end_slot
  stand_ins:
    # A new meter that has run backwards a little.
    volume: [99999 or more]
  standing: {header: confirmed, values: confirmed}
  notes: A count just under zero, which the meter sends as 99999.99 m³, is unknown.
