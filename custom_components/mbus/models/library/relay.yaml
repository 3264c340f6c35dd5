relay_padpuls:
  maker: Relay
  title: Relay PadPuls
  match:
    REL 08: PadPuls M1
    REL 12: PadPuls M4
    REL 40,41: PadPuls M2
  records:
    date storage 1 future: {name: next_due_date}
  storages:
    1: {is: due_date, shown: true}
  standing: {header: secondary, values: confirmed}
  notes: The medium, unit and pulse weight are set in the adapter, and the count arrives scaled.

models:
  REL 20: PadIn 4
  REL 30: AnDi 4
