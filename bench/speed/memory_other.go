//go:build !linux

package main

import "os"

// Memory is measured on Linux only.

func peakSoFar(int) float64 { return 0 }

func peakOf(*os.ProcessState) float64 { return 0 }
