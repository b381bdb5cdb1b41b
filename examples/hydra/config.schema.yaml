type: object
required: [seed, model]
additionalProperties: false
properties:
  seed: {type: integer}
  lr: {type: number}
  width: {type: integer}
  folder: {type: string}
  data: {type: string}
  note: {type: string}
  model: {type: object}
