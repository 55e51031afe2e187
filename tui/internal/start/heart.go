package start

import (
	"cmp"
	"context"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/internal/heartinput"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/tui/internal/anatomy"
	"github.com/cardiotwin/cardiotwin/tui/internal/form"
	"github.com/cardiotwin/cardiotwin/tui/internal/load"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/steer"
	"github.com/cardiotwin/cardiotwin/twin"
)

// heartViewer returns the dialog that loads the current heart and shows it.
func (p *Page) heartViewer() *form.Form {
	return waiting("Loading the heart", func() form.Work {
		return func(ctx context.Context, report func(twin.Progress)) (tea.Msg, error) {
			heart, err := p.Hearts.Current(ctx, report)
			if err != nil {
				other := p.heartForm("")
				other.Failure = err
				return screen.Push{Page: other}, nil
			}
			return p.look(heart), nil
		}
	})
}

// settingsForm edits the settings and the patient of the fits that follow.
func (p *Page) settingsForm() *form.Form {
	known := p.Hearts.Patient()
	offered := &known
	if h := p.Hearts.Loaded(); h != nil && !load.TakesPerson(h.Model.Heart()) {
		offered = nil
	}
	return steer.Settings(p.Settings, offered, "keep", func(s twin.Settings, person sampledata.Person) form.Work {
		if offered == nil || person == known {
			return form.Done(newSettings{s})
		}
		return func(ctx context.Context, report func(twin.Progress)) (tea.Msg, error) {
			heart, err := p.Hearts.Current(ctx, report)
			if err == nil {
				heart, err = p.Hearts.ForPerson(heart.Model.Heart(), person)
			}
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return nil, err
			}
			p.Hearts.Use(heart)
			return newSettings{s}, nil
		}
	})
}

// look shows a heart, which the user may then take.
func (p *Page) look(heart *load.Heart) tea.Msg {
	page := anatomy.New(heart)
	page.Actions = []screen.Key{
		screen.Bind("enter", "use", "fit on this heart", func() tea.Cmd {
			p.Hearts.Use(heart)
			return screen.Send(screen.Close{Page: page, Then: screen.Notice{Text: "Fits now use " + heart.Model.Heart().Name + "; pick an ECG"}})
		}),
		screen.Bind("/", "another", "load another heart", func() tea.Cmd {
			return screen.Send(screen.Close{Page: page, Then: screen.Push{Page: p.heartForm("")}})
		}),
	}
	return screen.Push{Page: page}
}

func (p *Page) heartForm(path string) *form.Form {
	const found = "from the mesh"
	files, torso := prepare.Files{Heart: path}, p.Torso
	units := form.Choice("Units", "The unit of length in all these files.", &files.Unit,
		"", "um", string(meshio.Millimetre), "cm", "m")
	units.Blank = "by its size"
	scar := &form.Field{Label: "Scar", Help: "Region tags or an array, as for --scar: 3, lge, or zone=2@0.3.", Blank: "none", Set: func(v string) (err error) {
		if files.Scars = nil; v != "" {
			files.Scars, err = prepare.ParseScars(v)
		}
		return err
	}}
	keep, spacing, mirror := mendingFields(&files)
	torsoField := form.Path("Torso", "The skin, in the mesh's frame; or none, for an unbounded conductor.", "the heart's own, or the built-in one", &torso)
	f := &form.Form{
		Name: "Load a heart", Verb: "load",
		Fields: []*form.Field{
			form.Path("Mesh", "A label map, a volume mesh, a closed surface, or a prepared heart; or ellipsoid.", "the built-in heart", &files.Heart),
			form.Path("Electrodes", "The patient's own, in the mesh's frame.", "the standard places", &files.Electrodes),
			form.Path("Fibres", "A file of fibre directions.", found, &files.Fibres),
			form.Path("Surfaces", "A surface with labels for the base, the epicardium and the endocardia.", found, &files.Surfaces),
			form.Path("LV endo", "The left endocardium alone.", found, &files.LVEndo),
			form.Path("RV endo", "The right endocardium alone.", found, &files.RVEndo),
			torsoField,
			units, scar, keep, spacing, mirror,
		},
		Submit: func() form.Work {
			files, torso := files, torso
			return func(ctx context.Context, report func(twin.Progress)) (tea.Msg, error) {
				heart, err := p.Hearts.Prepare(ctx, load.Files(files, p.Hearts.Patient()).InTorso(torso), report)
				if err != nil {
					return nil, err
				}
				return p.look(heart), nil
			}
		},
	}
	if prepare.IsLabelMap(path) {
		// Its surfaces and its unit need no telling.
		f.Fields = slices.Concat(f.Fields[:1], labelMapFields(&files), f.Fields[1:3], []*form.Field{torsoField, scar, spacing, mirror})
		f.Fields[0].Label, f.Fields[4].Blank = "Label map", "rule-based"
	}
	return f
}

func mendingFields(files *prepare.Files) (keep, spacing, mirror *form.Field) {
	keep = &form.Field{Label: "Keep", Help: "The region tags of the ventricles, as for --keep: 30,31.", Blank: "all regions", Set: func(v string) (err error) {
		if files.Keep = nil; v != "" {
			files.Keep, err = heartinput.ParseTags(v)
		}
		return err
	}}
	spacing = form.Number("Spacing", "The mm between new nodes, as for --spacing.", "chosen", &files.SpacingMm)
	mirror = &form.Field{Label: "Mirror", Help: "Undo a mirror image, as --mirror does.", Value: "no", Choices: []string{"no", "yes"}, Set: func(v string) error {
		files.Mirror = v == "yes"
		return nil
	}}
	return keep, spacing, mirror
}

func labelMapFields(files *prepare.Files) []*form.Field {
	return []*form.Field{
		{Label: "Labels", Help: "As for --labels: lv=1,muscle=2,rv=3, and perhaps rv-wall=4 or scar=5.", Blank: "by their shapes", Set: func(v string) (err error) {
			if files.Labels = nil; v != "" {
				files.Labels, err = prepare.ParseLabels(v)
			}
			return err
		}},
		{Label: "Frame", Help: "The frame of a cine, from 0.", Blank: "the end of diastole", Set: func(v string) (err error) {
			files.Frame, err = heartinput.ParseFrame(v)
			return err
		}},
	}
}
