namespace Siru.Numerics;

/// <summary>One run, by a model's equations or by chance, which works only while it is being read.</summary>
public interface ITrajectory
{
    /// <summary>The columns of a row: t, then the outputs.</summary>
    IReadOnlyList<string> Columns { get; }

    /// <summary>Whether the last row has been read.</summary>
    bool IsFinished { get; }

    /// <summary>The account of the run so far; its outcome is final once the run is finished.</summary>
    RunSummary Summary { get; }

    /// <summary>The warnings so far, in the order in which they arose. No topic comes twice.</summary>
    IReadOnlyList<RunWarning> Warnings { get; }

    /// <summary>Writes whole rows and says how many. It returns after about 2 ms at most, perhaps with none.</summary>
    int Read(Span<double> rows);

    /// <summary>The events since the last call.</summary>
    List<FiredEvent> TakeEvents();
}
