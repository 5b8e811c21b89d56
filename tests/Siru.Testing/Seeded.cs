using CsCheck;

namespace Siru.Testing;

public static class Seeded
{
    /// <summary>Checks the same cases on every run. CsCheck's own seed fixes only the first case, so each gets a seed.</summary>
    public static void ForAll<T>(this Gen<T> cases, int count, Action<T> check)
    {
        for (var i = 0u; i < count; i++)
        {
            cases.Sample(check, seed: new PCG(1, 0x9E3779B97F4A7C15 * (i + 1)).ToString(), iter: 1, threads: 1);
        }
    }
}
