namespace PbnStac.Dynamics.Attractors;

/// <summary>The long-run share of time in each state of a strongly connected chain, given the moves into each state.</summary>
internal static class StationaryDistribution
{
    // Elimination is cubic but always right; iteration is tried first above this many states.
    private const int MostAlwaysEliminated = 64;

    // Less damping converges faster, but may circle. After this many sweeps a state, elimination is the cheaper way.
    private const double Damping = 0.9, Tolerance = 1e-13;
    private const int SweepsPerState = 2;

    public static double[] Of(List<(int From, double Rate)>[] inflow)
    {
        double[] weights = (inflow.Length > MostAlwaysEliminated ? ByIteration(inflow) : null) ?? ByElimination(inflow);
        double total = weights.Sum();
        return [.. weights.Select(weight => weight / total)];
    }

    /// <summary>
    /// Gauss-Seidel on the balance equations, damped because it may otherwise circle for ever. Null where the chain mixes too slowly for it.
    /// </summary>
    private static double[]? ByIteration(List<(int From, double Rate)>[] inflow)
    {
        int count = inflow.Length;
        var outflow = new double[count];
        foreach (var (from, rate) in inflow.SelectMany(moves => moves)) outflow[from] += rate;
        double[] share = [.. Enumerable.Repeat(1.0 / count, count)];
        for (int sweep = 0; sweep < SweepsPerState * count; sweep++)
        {
            double change = 0;
            for (int i = count - 1; i >= 0; i--)
            {
                double arriving = 0;
                foreach (var (from, rate) in inflow[i]) arriving += share[from] * rate;
                double step = Damping * (arriving / outflow[i] - share[i]);
                share[i] += step;
                change += Math.Abs(step);
            }
            if (change < Tolerance) return share;
        }
        return null;
    }

    /// <summary>The method of Grassmann, Taksar and Heyman: cubic in the states, but it never subtracts, so tiny rates do no harm.</summary>
    private static double[] ByElimination(List<(int From, double Rate)>[] inflow)
    {
        int count = inflow.Length;
        double[][] rates = [.. inflow.Select(_ => new double[count])];
        for (int to = 0; to < count; to++)
            foreach (var (from, rate) in inflow[to]) rates[from][to] = rate;

        for (int last = count - 1; last > 0; last--)
        {
            double[] onward = rates[last];
            double leaving = onward.Take(last).Sum();
            foreach (double[] row in rates.AsSpan(0, last))
            {
                double through = row[last] /= leaving;
                for (int to = 0; through > 0 && to < last; to++) row[to] += through * onward[to];
            }
        }

        var weights = new double[count];
        weights[0] = 1;
        for (int to = 1; to < count; to++)
            for (int from = 0; from < to; from++) weights[to] += weights[from] * rates[from][to];
        return weights;
    }
}
