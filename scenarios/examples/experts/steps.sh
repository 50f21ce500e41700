# Made-up token counts of a model with a dense layer and two of 16 experts, to be served on 8 devices.
poolwright import experts counts.json --servers 8 --slots 3 --load 0.6 --out model
poolwright optimize model/scenario.yaml --out plan
