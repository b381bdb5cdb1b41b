_target_: classifier.Perceptron
classes: ${data.classes}
dropout: 0.1
width: 128
