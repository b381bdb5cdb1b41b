_target_: classifier.Transformer
classes: ${data.classes}
width: 256
heads: 4
