using System.Runtime.CompilerServices;

namespace Siru.Numerics.Compilation;

/// <summary>A quick kernel that flags the cases which it cannot do, and a careful one that is compiled only for those.</summary>
/// <param name="compile">Gives the careful kernel for true, and the quick one for false.</param>
/// <param name="flag">The slot that the quick kernel sets.</param>
internal sealed class FallbackKernel(Func<bool, Kernel> compile, int flag)
{
    private readonly Kernel _quick = compile(false);

    // Two threads may both compile it, which does no harm.
    private Kernel? _careful;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(Frame frame)
    {
        frame.Run(_quick);
        if (frame[flag] != 0)
        {
            RunCareful(frame);
        }
    }

    private void RunCareful(Frame frame) => frame.Run(_careful ??= compile(true));
}
