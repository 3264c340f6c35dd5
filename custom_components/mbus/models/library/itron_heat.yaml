itron_cf:
  maker: Itron
  title: Itron or Allmess CF, Integral, UltraMaXX
  match:
    ACW 09 heat: CF Echo II
    ACW 0A heat: CF 51
    ACW 0B heat: CF 55
    ACW 0F heat: CF 800
    ITR 17 heat: UltraMaXX V
    ITR 18 heat:
    SLB 02 heat: Allmess CF 50
    SLB 06 heat: CF Compact or Integral MK MaXX
  records:
    volume subunit 1-4: {is: input, counts: water}
  # Only a meter that was left on another telegram sends these, and then nothing current.
  storages:
    1: month
    16-20: {is: error_log_entry, history: false}
  standing: {header: secondary, values: secondary}
  notes: >
    Pulse inputs count water unless you say otherwise. ITR 18 is assumed to be one of them.
    The meter stays on the last telegram that was chosen: if it sends
    only a past month or its error log, switch on "Reset before each read".
