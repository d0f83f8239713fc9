package kernel

func accelerated() []instructionSet { return nil }
