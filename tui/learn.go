package tui

import (
	"context"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/tui/internal/lab"
	"github.com/cardiotwin/cardiotwin/tui/internal/learn"
	"github.com/cardiotwin/cardiotwin/tui/internal/lesson"
	"github.com/cardiotwin/cardiotwin/tui/internal/load"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Lesson describes one of the optimizer lessons.
type Lesson struct {
	// Name opens it in Learn.
	Name           string
	Title, Summary string
}

// Lessons lists them in the order in which they are best taken.
func Lessons() (lessons []Lesson) {
	for _, l := range lesson.All() {
		lessons = append(lessons, Lesson{l.Name, l.Title, l.Summary})
	}
	return lessons
}

// FindLesson returns the lesson of a name, or the one that shows the optimizer of that name.
func FindLesson(name string) (Lesson, error) {
	l, _, err := lesson.Find(name)
	return Lesson{l.Name, l.Title, l.Summary}, err
}

// Learn is Run for the optimizer lessons. It opens on the one that FindLesson
// gives for a name or, with no name, on their menu. They use the built-in heart.
func Learn(ctx context.Context, config Config, name string) (Outcome, error) {
	first, page, err := lesson.Find(name)
	if name != "" && err != nil {
		return Outcome{}, err
	}
	return runPage(ctx, config, func(ctx context.Context) screen.Screen {
		menu := learn.NewMenu(ctx, pacedLoss(config.CacheDir))
		if name != "" {
			menu.BeginWith(first, page)
		}
		return menu
	})
}

func pacedLoss(cacheDir string) learn.LoadECG {
	return func(ctx context.Context, report func(twin.Progress)) (*lab.Landscape, error) {
		patient, err := load.ECG("sample:paced", ecgio.Options{}, ecg.Choice{})
		if err != nil {
			return nil, err
		}
		hearts := load.Hearts{First: load.Files(prepare.Files{}, sampledata.Person{}), CacheDir: cacheDir}
		heart, err := hearts.Current(ctx, report)
		if err != nil {
			return nil, err
		}
		return lab.LoadECG(ctx, heart.Model, patient.Target, report)
	}
}
