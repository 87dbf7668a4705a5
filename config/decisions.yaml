# Two past decisions, as they stood on the day: snakemake optimise --configfile config/decisions.yaml
# The capacities and the aid are made up for illustration. Put your own in their place.
places: [BR, Manaus/AM]
per_place:
  BR:
    as_of: 2021-06-26
    beds: {icu: {capacity: 50000}}
    prices: {aid_recipients: 30000000}
  Manaus/AM:
    as_of: 2020-12-15
    beds: {icu: {capacity: 300}, ward: {capacity: 1000}}
    prices: {aid_recipients: 300000}
