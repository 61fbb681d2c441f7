# A support line of about 60 people. Its calls are made up.
# `planner init FILE` starts one from your own calls; docs/scenario.md explains every key.
format: 1
name: Support line
currency: "£"
week: 2027-01-11              # the first day to plan
timezone: Europe/London
interval: 30min
open:
  mon-fri: "08:00-20:00"
  sat: "09:00-14:00"

demand:
  history: call_centre.csv    # calls in each half hour of past weeks
  handle_time: 5min           # talk and wrap-up, on average
  patience: 4min              # how long callers hold on, on average

target:
  service_level: 80/20        # 80% of calls answered within 20 seconds
  confidence: 90%             # on nine days in ten
  per: day

staff:
  min_rest: 11h
  shrinkage: 5%               # paid time off the phones, apart from breaks
  contracts:
    full_time:
      wage: 18                # an hour
      shift: 8h30
      days: 5
      breaks:
        - {length: 30min, starts_after: 3h-5h, paid: false}
    part_time:
      wage: 19
      shift: 5h
      days: 3-5
      max_share: 45%          # of all paid hours
  premiums:
    - {when: sat, extra: 20%}

recourse:                     # what may still change on the day
  review: "10:30"
  notice: 1h
  overtime: {premium: 50%, up_to: 2h, volunteers: 25%}
  time_off: {up_to: 3h, volunteers: 15%}
