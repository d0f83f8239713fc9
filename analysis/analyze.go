package analysis

import (
	"context"
	"errors"
)

// Analyze runs the analysis that req describes. It only reads the recordings.
func Analyze(ctx context.Context, req Request) (*Result, error) {
	return nil, errors.ErrUnsupported
}
