using System.CommandLine;
using Siru.Documents.Data;
using Siru.Documents.Models;
using Siru.Documents.Panels.TimeCurves;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.V1;

namespace Siru.Cli.Arguments;

/// <summary>The MODEL or SCENE of a picture, with the flags of a run to lay over it.</summary>
internal sealed class SceneOptions
{
    private const string Usual = "siru";

    private readonly Argument<string> _subject = new("MODEL or SCENE")
    {
        Description = "A catalogue name, a .siru or .ode file, a scene or lecture (.json), gallery, gallery:NAME, "
            + "or case counts to forecast from: a table, a URL or sample:NAME.",
    };

    private readonly Option<double?> _from = Numbers.Option("--from", "T", "The start time. By default the model's.");
    private readonly Option<double?> _to = Numbers.Option("--to", "T", "The end time; may be inf, or before the start.");
    private readonly Option<double?> _every =
        Numbers.Option("--every", "DT", "The spacing of samples. By default enough to look smooth.");
    private readonly Option<double?> _time = Numbers.Option("--time", "T", "Shows the run paused at this time.");
    private readonly Option<string[]> _outputs = new("--output")
    {
        Description = "Shows just these against time: states, named quantities or parameters.",
        HelpName = "A,B",
    };

    private readonly ValueOptions _values;
    private readonly MethodOptions _method;
    private readonly SceneDataOptions _data;

    public SceneOptions(Command command, bool isRequired)
    {
        _subject.Arity = isRequired ? ArgumentArity.ExactlyOne : ArgumentArity.ZeroOrOne;
        command.Add(_subject);
        _values = new ValueOptions(command);
        Array.ForEach<Option>([_from, _to, _every, _time, _outputs], command.Add);
        _method = new MethodOptions(command);
        _data = new SceneDataOptions(command);
    }

    /// <summary>A name for a file made from what is shown.</summary>
    public string BaseName(ParseResult parsed) =>
        Path.GetFileName(parsed.GetValue(_subject) ?? Usual).Split(':')[^1].Split('.')[0] is { Length: > 0 } name and not "-"
            ? name
            : Usual;

    /// <summary>The lecture, with the flags applied to its first scene.</summary>
    public Lecture Load(ParseResult parsed)
    {
        var subject = parsed.GetValue(_subject) ?? Usual;
        var lecture = SceneFile.IsScene(subject) || SceneData.Names(subject) ? SceneFile.Open(subject) : Lecture.Of(new ModelScene
        {
            Model = ModelSource.Of(ModelArgument.Load(subject), ModelArgument.IsFile(subject) ? Path.GetFullPath(subject) : null),
        });
        var blank = new ModelScene { Model = new() };
        return lecture.With(0, lecture.Slides[0].Scene switch
        {
            ModelScene scene => _data.Apply(parsed, Apply(parsed, scene)),
            ForecastScene scene when Apply(parsed, blank) == blank => _data.Apply(parsed, scene, subject),
            _ => throw new BadInputException("A forecast takes none of a run's flags, such as --set. See siru forecast --help."),
        });
    }

    public ModelScene Apply(ParseResult parsed, ModelScene scene)
    {
        var solver = _method.Settings(parsed);
        var preset = _values.Preset(parsed);
        return scene with
        {
            Preset = preset.Length > 0 ? preset : scene.Preset,
            Values = (preset.Length > 0 ? ModelScene.NoValues : scene.Values).Overridden(_values.Values(parsed, Model)),
            From = parsed.GetValue(_from) ?? scene.From,
            To = parsed.GetValue(_to) ?? scene.To,
            Every = parsed.GetValue(_every) ?? scene.Every,
            Time = parsed.GetValue(_time) ?? scene.Time,
            Panels = parsed.GetList(_outputs).Any()
                ? [new TimeCurvesSpec { Variables = [.. parsed.GetList(_outputs)] }]
                : scene.Panels,
            Solver = solver.Equals(new SolverSettings { Method = SolverMethod.Auto }) ? scene.Solver : new(
                solver.Method == SolverMethod.Auto ? scene.Solver?.Method : solver.Method,
                solver.HasStep ? solver.Step : null,
                solver.HasRelativeTolerance ? solver.RelativeTolerance : null,
                solver.HasAbsoluteTolerance ? solver.AbsoluteTolerance : null),
        };

        ModelReference Model() => scene.Model.IsUsers
            ? ModelArgument.WithFiles(parsed, scene.Model.ToReference(), scene.Model.Path, CancellationToken.None)
            : scene.Model.ToReference();
    }
}
