using Siru.Documents.Models;
using Siru.Documents.Scenes;
using Siru.Documents.Solving;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;

namespace Siru.Documents.Panels.Profiles;

internal sealed record ProfileSpec : PanelSpec
{
    public override string? Fault() => Variables.IsEmpty ? "it needs \"variables\""
        : X is { Log: true } ? "an index cannot be logarithmic"
        : base.Fault();
}

/// <summary>Families along their index at the cursor: bars for groups, and a line for numbers.</summary>
internal sealed class ProfilePanel(PanelHost host) : LivePanel(host)
{
    private const int MostFamilies = 4, MostBars = 100, MostDots = 30, MostValues = 9;

    public static PanelKind Kind { get; } = new("profile", "Profile", typeof(ProfileSpec), New, host => new ProfilePanel(host))
    {
        Suits = model => model.Leading is not null,
        Axes = ["Index", "Values"],
        CanBeLogarithmic = false,
    };

    public override Plot Describe()
    {
        var families = Spec.Variables.Select(Model.FamilyNamed).OfType<Family>().ToList();
        if (families.Count < Spec.Variables.Count || !families.TrueForAll(family => ShareAnAxis(family, families[0])))
        {
            return new(new(), new(), [])
            {
                IsMinor = true,
                Message = $"A profile needs names with the same index, such as u[i]. It has {string.Join(", ", Spec.Variables)}.",
            };
        }

        // A run that an event or a failure has ended has no profile after that.
        var index = families[0].Line;
        var profiles = (
            from run in Runs.Compared.Select(feed => feed.Trajectory).Index()
            from family in families
            let isOver = Playback.ElapsedAt(run.Item.LastTime) < Playback.Elapsed - 1.5 * Plan.Interval
            let values = (isOver && run.Item.Summary is not null ? Trajectory.Empty : run.Item).At(family, Playback.Time)
            select Styled(new(family, run.Index, values), families.Count)).ToList();
        bool hasBars = (index.IsNamed || index.Count <= 3) && index.Count <= MostBars;
        var marks = profiles.SelectMany((profile, slot) => hasBars ? Bars(profile, slot, profiles.Count) : Lines(profile));

        // The axis holds all times, so that it keeps still.
        var extents = Runs.Compared.SelectMany(run => families.SelectMany(family => family.Shown).Select(run.Trajectory.Extent));
        string subject = families is [var only] ? Model.Caption(only.Name, brief: true) : "Profile";
        var y = new Axis($"{subject} {Moment}")
        {
            Range = Spec.Axis(1).Range,
            IsLog = Spec.Axis(1).Log,
            Ink = profiles.Count == 1 && !(hasBars && families[0].IsFew) ? profiles[0].Ink : Ink.Text,
        };
        int first = families.Min(each => each.Line.First), last = families.Max(each => each.Line.First + each.Count - 1);
        Interval ends = hasBars || first == last ? new(first - 0.5, last + 0.5) : new(first, last);
        y = y with { Range = y.Fit(hasBars ? extents.Append(new double[1]) : extents, margin: hasBars ? 0.14 : 0.06) };
        return new(index.ToLoneAxis(Spec.Axis(0).Range ?? ends), y, [.. marks])
        {
            IsMinor = true,
            Read = (x, _) => profiles.Select(profile => Reading(profile, x)),
        };
    }

    public override IEnumerable<Choice> Choices()
    {
        var first = Model.FamilyNamed(Spec.Variables[0]);
        var alike = Model.Varying.Where(family => first is null || ShareAnAxis(family, first)).ToList();
        var others = Model.Varying.Except(alike).Select(family => new Choice(
            Model.Caption(family.Name), () => Change(_ => new ProfileSpec { Variables = [family.Name] }), false));
        yield return new("Families") { Children = [.. alike.Select(family => Toggling(family.Name)), .. others] };
        yield return new("Logarithmic", () => Change(panel => panel.WithOtherScale(1)), Spec.Axis(1).Log);
    }

    private static ProfileSpec New(ModelInfo model, IEnumerable<string> preferred)
    {
        var families = preferred.Select(model.FamilyOf).OfType<Family>().Distinct().DefaultIfEmpty(model.Leading).ToList();
        var alike = families.OfType<Family>().Where(family => ShareAnAxis(family, families[0]!));
        return new() { Variables = [.. alike.Take(MostFamilies).Select(family => family.Name).DefaultIfEmpty(model.States[0])] };
    }

    private static bool ShareAnAxis(Family one, Family other) =>
        one.Indices.Count == other.Indices.Count && one.Indices.Zip(other.Indices)
            .All(pair => pair.First.Names.SequenceEqual(pair.Second.Names)
                && (one.Indices.Count == 1 || pair.First.Span == pair.Second.Span));

    private static IEnumerable<Mark> Bars(Profile profile, int slot, int slots)
    {
        double width = 0.76 / slots;
        double[] middles = [.. profile.Places.Select(place => place + width * (slot - (slots - 1) / 2.0))];

        // Alone, a group has the colour of its time curve.
        return slots == 1 && profile.Family.IsFew
            ? middles.Select((_, group) => new Bars(middles.AsMemory(group, 1), profile.Values.AsMemory(group, 1))
            {
                Ink = Ink.OfRun(group),
                Width = width,
                HasValues = true,
            })
            :
            [
                new Bars(middles, profile.Values)
                {
                    Ink = profile.Ink,
                    Label = profile.Label,
                    Width = width * 0.94,
                    HasValues = slots * middles.Length <= MostValues,
                },
            ];
    }

    private static IEnumerable<Mark> Lines(Profile profile)
    {
        double[] places = [.. profile.Places];
        yield return new Line(places, profile.Values)
        {
            Ink = profile.Ink,
            Label = profile.Label,
            Dash = profile.Dash,
            Width = 3.4f,
        };
        if (places.Length <= MostDots)
        {
            yield return new Points(places, profile.Values) { Ink = profile.Ink, Radius = 4.5f };
        }
    }

    /// <summary>One family is coloured by run. Several keep their colours, and the other runs are dashed and fainter.</summary>
    private Profile Styled(Profile profile, int families)
    {
        var (name, run) = (profile.Family.Name, profile.Run);
        return HasSeveralRuns && families == 1 ? profile with { Ink = Ink.OfRun(run), Label = Runs.Labels[run] } : profile with
        {
            Ink = Plan.Inks[name].Faded(run == 0 ? 1 : 0.6),
            Label = families == 1 ? "" : run == 0 ? Model.Caption(name) : $"{Model.Symbol(name)}, {Runs.Labels[run]}",
            Dash = run == 0 ? Dash.Solid : (Dash)(1 + (run - 1) % 3),
        };
    }

    private (string, string, Ink) Reading(Profile profile, double x)
    {
        int nearest = (int)Math.Round(Samples.IndexOf([.. profile.Places], x));
        string run = HasSeveralRuns ? $", {Runs.Labels[profile.Run]}" : "";
        return (Model.Symbol(profile.Family.Shown[nearest]) + run, Numerals.Short(profile.Values[nearest], 4), profile.Ink);
    }

    private sealed record Profile(Family Family, int Run, double[] Values)
    {
        public Ink Ink { get; init; }

        public string Label { get; init; } = "";

        public Dash Dash { get; init; }

        public IEnumerable<double> Places => Family.Places.Select(place => (double)Family.Line.First + place);
    }
}
