version: 1
name: Front panel, incoming inspection
module: M162SD53AA
bus: m68-4

serialPattern: FP-\d{6} # the whole serial must match
retest: after-fail # a unit that has passed is not tested again
maxAttempts: 3
stopAtFirstFailure: true

# The connection is always checked first: line levels, presence, lines and identity.
steps:
  - check: quick # every RAM bit both ways, and the supply against the datasheet
  - check: [clear, entry-mode] # further checks by id; "all" is the whole suite

  - name: Start-up screen # the product's own traffic, compared with the emulator
    script: |
      cmd 0x0C
      text "ACME Mixer 3000"
      cmd 0xC0
      text "Ready"

  - name: Current at start-up # tighter limits than the datasheet's; needs a full fixture
    measure: supply-current
    min: 110
    max: 170
