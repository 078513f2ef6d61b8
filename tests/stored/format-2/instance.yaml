format: 2
name: morning
objective: tardiness
clock: {start: 2027-03-01 06:00, unit: min}
machines: [Saw, Lathe]
jobs:
  - name: Shaft
    family: steel
    due: 200
    operations: [{Saw: 50}, {Lathe: 40}]
  - name: Gear
    due: 2027-03-01 09:00
    weight: 2
    operations: [{Saw: 20}, {Lathe: 30}]
  - name: Pin
    due: 2027-03-01 06:00
    operations: [{Saw: 5}]
setups:
  Saw:
    into: {Gear: 15}
  Lathe:
    into: {steel: 5, Gear: 20}
    between: {steel: {Gear: 8}}
calendars:
  - shifts: [Mon-Fri 06:00-08:00, Mon-Fri 08:30-14:00]
  - resources: [Saw, vehicle 1]
    closed: [[2027-03-02, 2027-03-02]]
transport:
  locations: [Saw, Lathe]
  loaded: [[0, 10], [10, 0]]
  empty: [[0, 4], [4, 0]]
floor:
  now: 2027-03-01 07:00
  jobs:
    Shaft: {left: 30}
    Pin: {done: 1}
  machines:
    Saw: {family: steel}
  vehicles:
    1: {at: Lathe, free: 2027-03-01 07:10}
