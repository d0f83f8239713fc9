//go:build !amd64 || purego

package kernel

func accelerated() []instructionSet { return nil }
