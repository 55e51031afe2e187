package cli

import (
	"context"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/heartinput"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/twin"
)

// heartFlags choose the heart. With none of them it is the built-in one.
type heartFlags struct {
	files prepare.Files
	units string
	scars []string
	keep  []string
	torso string
	// labels and frame are empty unless they were given.
	labels, frame string
	patient       personFlags
	person        sampledata.Person // from patient, once checked

	// console shows progress and warnings. Without one, loading is silent.
	console *console
	loaded  *prepare.Result
}

func (f *heartFlags) add(cmd *cobra.Command) {
	addFlags(cmd, "Heart", func(flags *pflag.FlagSet) {
		pathFlag(flags, &f.files.Heart, "heart", "", "label map, mesh, closed surface or prepared heart `FILE`; or built-in (the default) or ellipsoid",
			sampledata.BuiltInName, sampledata.EllipsoidName)
	})
	f.addParts(cmd)
}

// addParts adds the flags that go with a mesh.
func (f *heartFlags) addParts(cmd *cobra.Command) {
	addFlags(cmd, "Heart", func(flags *pflag.FlagSet) {
		pathFlag(flags, &f.files.Electrodes, "electrodes", "", "`FILE` of electrode positions, in the mesh's frame and unit (default standard ones)")
		pathFlag(flags, &f.files.Fibres, "fibres", "", "`FILE` of fibres (default the mesh's own, or else rule-based)")
		pathFlag(flags, &f.files.Surfaces, "surfaces", "", "`FILE` with the surfaces labelled (default found from the shape)")
		pathFlag(flags, &f.files.LVEndo, "lv-endo", "", "`FILE` of the LV's endocardium")
		pathFlag(flags, &f.files.RVEndo, "rv-endo", "", "`FILE` of the RV's endocardium")
		flags.StringArrayVar(&f.scars, "scar", nil, "`LIST` of region tags or arrays that block; 4@0.3 slows tag 4 to 30%")
	})
	f.addLabels(cmd)
	f.addMending(cmd)
	f.addUnits(cmd)
	addFlags(cmd, "Heart", func(flags *pflag.FlagSet) {
		pathFlag(flags, &f.torso, "torso", "", "skin `FILE` in the heart's frame and units, or none for an unbounded conductor", prepare.NoTorso)
	})
	f.patient.add(cmd)
}

// addLabels adds the flags that say how to read a label map.
func (f *heartFlags) addLabels(cmd *cobra.Command) {
	addFlags(cmd, "Heart", func(flags *pflag.FlagSet) {
		flags.StringVar(&f.labels, "labels", "", "a label map's `PARTS`: lv=1,muscle=2,rv=3[,rv-wall=4,scar=5] (default by their shapes)")
		flags.StringVar(&f.frame, "frame", "", "frame `N` of a cine label map, from 0 (default the end of diastole)")
	})
}

// addMending adds the flags that change the shape that a file gives.
func (f *heartFlags) addMending(cmd *cobra.Command) {
	addFlags(cmd, "Heart", func(flags *pflag.FlagSet) {
		flags.StringArrayVar(&f.keep, "keep", nil, "region `TAGS` of the ventricles, in a mesh that has more, as in 30,31")
		flags.Float64Var(&f.files.SpacingMm, "spacing", 0, "`MM` between the new nodes that fill a surface (default about 2) or a label map (3)")
		flags.BoolVar(&f.files.Mirror, "mirror", false, "undo a mirror image: change the sign of x in all the heart's files")
	})
}

func (f *heartFlags) addUnits(cmd *cobra.Command) {
	addFlags(cmd, "Heart", func(flags *pflag.FlagSet) {
		flags.StringVar(&f.units, "mesh-units", "", "`UNIT` of the mesh: um, mm, cm or m (default from its size)")
	})
	completeWith(cmd, "mesh-units", "um", "mm", "cm", "m")
}

// check finds wrong usage, and completes f.files.
func (f *heartFlags) check() (err error) {
	if f.files.Unit = meshio.Unit(f.units); f.units != "" && f.files.Unit.Mm() == 0 {
		return usagef("--mesh-units is %q; use um, mm, cm or m", f.units)
	}
	if mm := f.files.SpacingMm; mm != 0 && !(mm >= 0.2 && mm <= 10) {
		return usagef("--spacing is %g; give 0.2 to 10 mm, whatever the unit of the mesh", mm)
	}
	if list := strings.Join(f.keep, ","); len(f.keep) > 0 {
		if f.files.Keep, err = heartinput.ParseTags(list); err != nil {
			return usagef("--keep is %q; %w", list, err)
		}
	}
	if f.person, err = f.patient.person(); err != nil {
		return err
	}
	if f.labels != "" {
		if f.files.Labels, err = prepare.ParseLabels(f.labels); err != nil {
			return usagef("--labels is %q; %w", f.labels, err)
		}
	}
	if f.files.Frame, err = heartinput.ParseFrame(f.frame); err != nil {
		return usagef("--frame is %q; %w", f.frame, err)
	}
	if list := strings.Join(f.scars, ","); len(f.scars) > 0 {
		if f.files.Scars, err = prepare.ParseScars(list); err != nil {
			return usagef("--scar is %q; %w", list, err)
		}
	}
	return nil
}

// checkChoice is check, for a command that may do without --heart.
func (f *heartFlags) checkChoice() error {
	for _, part := range [][2]string{
		{"electrodes", f.files.Electrodes}, {"fibres", f.files.Fibres}, {"surfaces", f.files.Surfaces},
		{"lv-endo", f.files.LVEndo}, {"rv-endo", f.files.RVEndo}, {"scar", strings.Join(f.scars, ",")}, {"mesh-units", f.units},
		{"labels", f.labels}, {"frame", f.frame},
	} {
		if part[1] != "" && !f.isFile() {
			return usagef("--%s needs --heart with a file", part[0])
		}
	}
	if f.patient != (personFlags{}) && !heartinput.IsBuiltIn(f.files.Heart) {
		return usagef("--sex, --height, --weight, --lv-diameter and --lv-wall shape the built-in heart; leave them out with another --heart")
	}
	if !f.isFile() && (f.keep != nil || f.files.SpacingMm != 0 || f.files.Mirror) {
		return usagef("--keep, --spacing and --mirror need --heart with a file")
	}
	return f.check()
}

func (f *heartFlags) isFile() bool { return heartinput.IsFile(f.files.Heart) }

// paths lists the files that are read.
func (f *heartFlags) paths() []string {
	paths := []string{f.files.Electrodes, f.files.Fibres, f.files.Surfaces, f.files.LVEndo, f.files.RVEndo, f.torso}
	if f.isFile() {
		paths = append(paths, f.files.Heart)
	}
	return append(paths, f.files.Patches...)
}

// load returns the heart to calibrate. Only the first call does any work.
func (f *heartFlags) load(ctx context.Context) (*prepare.Result, error) {
	if f.loaded == nil {
		result, err := f.prepare(ctx)
		if err != nil {
			return nil, err
		}
		f.warn(result)
		f.loaded = result
	}
	return f.loaded, nil
}

// prepare returns the heart in its torso, and leaves the warnings to the caller.
func (f *heartFlags) prepare(ctx context.Context) (result *prepare.Result, err error) {
	if err := f.checkChoice(); err != nil {
		return nil, err
	}
	result, err = f.read(ctx, func(ctx context.Context, files prepare.Files, opts prepare.Options) (*prepare.Result, error) {
		return heartinput.Load(ctx, files, f.person, opts)
	})
	if err != nil {
		return nil, err
	}
	return result, result.UseTorso(f.torso)
}

type heartLoader func(context.Context, prepare.Files, prepare.Options) (*prepare.Result, error)

// read runs a loader under a progress bar.
func (f *heartFlags) read(ctx context.Context, load heartLoader) (*prepare.Result, error) {
	opts := prepare.Options{CacheDir: twin.DefaultCacheDir()}
	if f.console != nil {
		bar, start := newProgress(f.console, f.files.Heart, 0), time.Now()
		defer bar.clear()
		opts.Progress = func(task string, fraction float64) { bar.draw(time.Since(start).Seconds(), fraction, task) }
	}
	return load(ctx, f.files, opts)
}

func (f *heartFlags) warn(result *prepare.Result) {
	if f.console != nil {
		f.console.warn(f.files.Heart, heartWarnings(result.Warnings)...)
	}
}

func heartWarnings(found []prepare.Warning) []ecg.Warning {
	warnings := []ecg.Warning{}
	for _, w := range found {
		warnings = append(warnings, ecg.Warning(w))
	}
	return warnings
}

func (f *heartFlags) model(ctx context.Context) (*twin.Model, error) {
	loaded, err := f.load(ctx)
	if err != nil {
		return nil, err
	}
	return heartinput.Model(loaded.Heart, f.person, twin.DefaultCacheDir()), nil
}
