package cli

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/spf13/pflag"

	"github.com/cardiotwin/cardiotwin/internal/ecginput"
	"github.com/cardiotwin/cardiotwin/internal/textfile"
)

const maxConfigBytes = 1 << 20

// loadConfig takes from a TOML file the flags that the command line left alone.
// Its keys are the flags' names, so a new flag needs nothing here.
func loadConfig(flags *pflag.FlagSet, path string) error {
	text, err := textfile.Read(path, maxConfigBytes)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if err := applyConfig(flags, text, filepath.Dir(path)); err != nil {
		return usagef("%s: %w", path, err)
	}
	return nil
}

func applyConfig(flags *pflag.FlagSet, text, dir string) error {
	var table map[string]any
	if err := toml.Unmarshal([]byte(text), &table); err != nil {
		if syntax, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ := syntax.Position()
			err = fmt.Errorf("line %d: %w", line, err)
		}
		return fmt.Errorf(`%w; write lines such as runs = 5 or preset = "paper"`, err)
	}
	values := make(map[string]string)
	if err := flatten(table, values); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		flag, value := flags.Lookup(name), values[name]
		if flag == nil || slices.Contains([]string{"config", "help", "version"}, name) {
			return fmt.Errorf("%q is no setting; use a flag's name without the dashes in front", name)
		}
		if flag.Changed {
			continue
		}
		keywords, isPath := flag.Annotations[pathAnnotation]
		if isPath && value != "" && !filepath.IsAbs(value) && !slices.Contains(keywords, value) {
			value = filepath.Join(dir, value)
		}
		if err := flags.Set(name, value); err != nil {
			return plainFlagError(err)
		}
	}
	return nil
}

// flatten spells each value as the command line would. Tables only group keys.
func flatten(table map[string]any, values map[string]string) error {
	for key, value := range table {
		name, text := strings.ToLower(strings.ReplaceAll(key, "_", "-")), fmt.Sprint(value)
		switch value := value.(type) {
		case map[string]any:
			if err := flatten(value, values); err != nil {
				return err
			}
			continue
		case []any:
			items := make([]string, len(value))
			for i, item := range value {
				items[i] = fmt.Sprint(item)
			}
			text = strings.Join(items, ",")
		}
		if _, twice := values[name]; twice {
			return fmt.Errorf("%q is set twice; keep one", name)
		}
		values[name] = text
	}
	return nil
}

// plainFlagError says what a flag takes, where pflag would quote strconv.
func plainFlagError(err error) error {
	invalid, ok := errors.AsType[*pflag.InvalidValueError](err)
	if !ok {
		return err
	}
	wanted, ok := map[string]string{
		"int": "a whole number", "uint64": "a whole number from 0", "float64": "a number", "bool": "true or false",
	}[invalid.GetFlag().Value.Type()]
	if !ok {
		return err
	}
	if _, isBeat := invalid.GetFlag().Value.(beatFlag); isBeat {
		wanted += ", or " + ecginput.EctopicBeat
	}
	return fmt.Errorf("--%s is %q; give %s", invalid.GetFlag().Name, invalid.GetValue(), wanted)
}
