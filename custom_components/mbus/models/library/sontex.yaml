sontex_supercal_531:
  maker: Sontex
  model: Supercal 531
  match: SON 0D heat
  records:
    volume subunit 1,2: input
  standing: {header: secondary, values: assumed}
  notes: The record that carries its error codes is not known, and storage 1 has no date.

sontex_19:
  maker: Sontex
  title: Sontex, version 19
  match: SON 19 heat
  records:
    volume subunit 1,2: input
  storages:
    # Its year is 127, which means every year.
    20: {is: due_date, date: yearly}
  standing: {header: confirmed, values: confirmed}
  notes: The model's name is not known.
