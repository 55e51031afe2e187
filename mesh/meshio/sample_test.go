package meshio_test

import (
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
	"github.com/cardiotwin/cardiotwin/sampledata"
)

func init() { meshio.SampleHeart = sampledata.Heart }
