// Cardiotwin turns a 12-lead ECG into a digital twin of the heart's electrical
// activation. It is a research tool, not a medical device.
package main

import (
	"io"
	"log"
	"os"

	"github.com/cardiotwin/cardiotwin/internal/cli"
)

func main() {
	// We log nothing, but the FLAC library does, for every frame at some sample rates.
	// Its lines would break into the screen.
	log.SetOutput(io.Discard)
	os.Exit(cli.Main())
}
