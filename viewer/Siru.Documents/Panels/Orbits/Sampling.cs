using Siru.Documents.Controls;
using Siru.V1;

namespace Siru.Documents.Panels.Orbits;

/// <summary>Which points of an orbit a diagram or a section keeps. What is null is left to the panel and the server.</summary>
internal sealed record Sampling
{
    public string? Surface { get; init; }

    public CrossingDirection? Direction { get; init; }

    public string? Period { get; init; }

    public double? Transient { get; init; }

    public int? Points { get; init; }

    public string? Fault() => this switch
    {
        { Surface: not null, Period: not null } => "it takes a \"surface\" or a \"period\", and not both",
        { Points: < 1 } => "\"points\" must be at least 1",
        _ => null,
    };

    public OrbitSampling ToMessage(int usualPoints)
    {
        OrbitSampling sampling = this switch
        {
            { Period: { } period } => new() { Period = period },
            { Surface: { } surface } => new() { Surface = surface, Direction = Direction ?? default },
            _ => new(),
        };
        sampling.PointCount = Points ?? usualPoints;
        if (Transient is { } time)
        {
            sampling.Transient = time;
        }

        return sampling;
    }

    /// <param name="isMap">A map crosses no surface.</param>
    /// <param name="usualSurface">What is crossed if nothing is typed.</param>
    /// <param name="use">Takes a change.</param>
    public IEnumerable<Setting> Settings(bool isMap, string? usualSurface, Action<Sampling> use)
    {
        if (!isMap)
        {
            yield return Words(
                "Surface", Surface, text => this with { Surface = text, Period = text is null ? Period : null }) with
            {
                Placeholder = usualSurface ?? "",
            };
            yield return Words("Period", Period, text => this with { Period = text, Surface = text is null ? Surface : null });
        }

        if ((Surface ?? usualSurface) is not null)
        {
            CrossingDirection[] ways = [CrossingDirection.Up, CrossingDirection.Down, CrossingDirection.Both];
            var way = Direction ?? CrossingDirection.Up;
            yield return new Picker(
                "Crossing", $"{way}", () => [.. ways.Select(each => new Figures.Description.Choice(
                    $"{each}", () => use(this with { Direction = each }), each == way))]);
        }

        var transient = Entry.Number(
            "Transient", Transient, time => use(this with { Transient = time }), time => time >= 0 && double.IsFinite(time));
        var points = Entry.Number(
            "Points", Points, count => use(this with { Points = (int?)count }),
            count => double.IsInteger(count) && count is >= 1 and <= 1e5);
        yield return transient with { Placeholder = "default" };
        yield return points with { Placeholder = "default" };

        Entry Words(string name, string? text, Func<string?, Sampling> changed) => new(name, text ?? "", typed =>
        {
            use(changed(string.IsNullOrWhiteSpace(typed) ? null : typed.Trim()));
            return true;
        });
    }
}
