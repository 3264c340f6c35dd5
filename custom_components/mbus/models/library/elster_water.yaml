elster_falcon:
  title: Elster Falcon and TMP-A
  match:
    ELS 02 water,gas: TMP-A
    ELS 0A water,gas: Falcon
  records:
    date storage 1 future: {name: next_due_date}
  storages:
    1: {is: due_date, shown: true}
  standing: {header: secondary, values: confirmed}
  notes: Of the Falcon's two dates in storage 1, the first is the due date.
