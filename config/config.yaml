# yaml-language-server: $schema=schema.json
# As it stands, this file changes nothing, so the figures are the paper's.
# Uncomment what you need. README.md beside it describes every key.
version: 1

## Other draws of the noise.
# seed: 7

## Build only these figures.
# only: [fig09, rough]

## Draw them for a journal's column.
# style: {width: 84 mm, font: Times, font_size: 8}

## Change one of the paper's cases, and add one of your own.
# cases:
#   shaw50: {noise: {eta: 1.0e-4}}
#   shallow: {problem: {name: gravity, depth: 0.1}, n: 2000, order: 1}

## Change one of the paper's figures, and add one of your own.
# figures:
#   fig09: {sizes: [1000, 100000]}
#   rough: {kind: solution_curves, case: shallow, gammas: [1, 1.0e+4, .inf], title: A shallow source}
