name: Harbour desk
currency: EUR
week: 2027-03-22
interval: 1h
timezone: Europe/Amsterdam
open: {mon-fri: "08:00-18:00", sat: "09:00-13:00"}
demand: {forecast: forecast.csv, patience: 4min, busyness_cv: 15%}
target: {service_level: 80/20, confidence: 90%, min_agents: 1}
staff:
  people: people.csv
  previous_roster: last_week.csv
  pinned: pinned.csv
  absence: 2%
  shrinkage: 5%
  shift_kinds: {late: "12:00-18:00"}
  rules: {max_days_in_a_row: 6, forbidden: [late then weekend]}
  premiums: [{when: sat, extra: 25%}]
  contracts:
    full: {wage: 20, shift: 8h, days: 4-5, breaks: [{length: 1h, starts_after: 3h-4h}]}
    part: {wage: 21, shift: 4h, days: 3-5}
recourse:
  review: "10:00"
  notice: 1h
  overtime: {premium: 50%, up_to: 2h, volunteers: 50%}
  time_off: {up_to: 2h, volunteers: 30%}
