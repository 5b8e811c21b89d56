using Siru.Modeling;

namespace Siru.Server.Requests;

/// <summary>What came of reading a request's model.</summary>
/// <param name="Model">Null if the text has errors.</param>
/// <param name="Diagnostics">All that there is to say about the text.</param>
/// <param name="Files">The files that the text names.</param>
internal sealed record Reading(ResolvedModel? Model, IReadOnlyList<Diagnostic> Diagnostics, IReadOnlyList<string> Files);
