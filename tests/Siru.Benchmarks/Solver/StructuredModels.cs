namespace Siru.Benchmarks.Solver;

/// <summary>The texts of the large models. The peers state the same equations.</summary>
internal static class StructuredModels
{
    public static string Lorenz96 => """
        index i = 1..200
        x[i]' = (x[i+1] - x[i-2])*x[i-1] - x[i] + 8
        x[1]' = (x[2] - x[199])*x[200] - x[1] + 8
        x[2]' = (x[3] - x[200])*x[1] - x[2] + 8
        x[200]' = (x[1] - x[198])*x[199] - x[200] + 8
        x[i](0) = 8 + sin(i - 1)
        """;

    /// <summary>100 groups, with a typed matrix of contacts in which no entry is zero.</summary>
    public static string Seir => $"""
        index i, j = 1..100
        param beta = 0.04, sigma = 0.25, gamma = 0.2
        param N[i] = {List(i => $"{1000 + (50 * i)}")}
        param C[i, j] = {List(i => List(j => $"{(1 + (((7 * i) + (13 * j)) % 17) + (i == j ? 300 : 0)) / 100.0}"))}
        force[i] = beta sum(j, C[i, j] I[j]/N[j])
        S[i] -> E[i]: force[i] S[i]
        E[i] -> I[i]: sigma E[i]
        I[i] -> R[i]: gamma I[i]
        S[i](0) = N[i] - I[i](0)
        E[i](0) = 0
        I[i](0) = 0
        I[1](0) = 10
        R[i](0) = 0
        """;

    /// <summary>A large stiff model that no benchmark times, to warm a process with.</summary>
    public static string Brusselator => """
        index k = 1..300
        a[k]' = 1 + a[k]^2*b[k] - 4 a[k] + 1800*(a[k-1] - 2 a[k] + a[k+1])
        b[k]' = 3 a[k] - a[k]^2*b[k] + 1800*(b[k-1] - 2 b[k] + b[k+1])
        a[1]' = 0
        b[1]' = 0
        a[300]' = 0
        b[300]' = 0
        a[k](0) = 1 + sin(k/48)/2
        b[k](0) = 3
        """;

    public static string Neuron => """
        param I = 1.5, tau = 10
        v' = (I - v)/tau
        spikes' = 0
        v(0) = 0
        spikes(0) = 0
        when v > 1: v = 0, spikes = spikes + 1
        """;

    /// <summary>Fisher's equation with a front at one end. More states make a finer grid on the same line.</summary>
    public static string Fisher(int states) => Chain(states, diffusion: states * states / 100, $"if(i <= {states / 20}, 1, 0)");

    /// <summary>The same with ripples all along it. More states make a longer line, and so the same work for each.</summary>
    public static string Ripples(int states) => Chain(states, diffusion: 10_000, "0.5 + 0.4 cos(i/100)");

    private static string Chain(int states, int diffusion, string start) => $"""
        index i = 1..{states}
        param D = {diffusion}
        u[i]' = D*(u[i-1] - 2 u[i] + u[i+1]) + u[i]*(1 - u[i])
        u[1]' = D*(u[2] - u[1]) + u[1]*(1 - u[1])
        u[{states}]' = D*(u[{states - 1}] - u[{states}]) + u[{states}]*(1 - u[{states}])
        u[i](0) = {start}
        """;

    private static string List(Func<int, string> item) => $"[{string.Join(", ", Enumerable.Range(0, 100).Select(item))}]";
}
