diehl_hydrus:
  maker: Diehl Metering
  title: Diehl HYDRUS
  model: HYDRUS
  match:
    - DME 70,76 water
    - HYD 24,8B water
  records:
    # Volume is the total, so these would count twice on the dashboard.
    volume tariff 1,2: {level: diagnostic}
    date storage 1 future: {name: next_due_date}
  storages:
    1: {is: due_date, shown: true}
  standing: {header: secondary, values: secondary}
  notes: Its status codes are not known. A flow that is in error shows as a temporary error.
