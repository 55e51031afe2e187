package viewer

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"io/fs"
	"strings"
	"sync"
)

//go:embed script
var scriptFiles embed.FS

// Script is the files of the folder script, joined into one module. They only
// declare things, so their order does not matter; the last line starts the viewer.
var Script = sync.OnceValue(func() string {
	var text strings.Builder
	names, _ := fs.Glob(scriptFiles, "script/*.js") // embedded files cannot fail
	for _, name := range names {
		source, _ := scriptFiles.ReadFile(name)
		text.WriteString("\n" + string(source))
	}
	// A browser drops carriage returns before it takes the hash, and a checkout on Windows may have them.
	return strings.ReplaceAll(text.String(), "\r", "") + "\nstart();\n"
})

// ScriptHash names Script in a Content-Security-Policy, so that no other script can run in the page.
func ScriptHash() string {
	sum := sha256.Sum256([]byte(Script()))
	return "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}
