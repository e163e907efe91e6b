using PbnStac.Control;
using PbnStac.Models;

namespace PbnStac.Reports.Data;

/// <summary>How often a gene is expected to be switched on and off in one protocol, averaged over the pairs that have one.</summary>
/// <remarks>The gene is a component, by its position. Raising its level counts as on, and lowering it as off.</remarks>
internal sealed record GeneUse(int Gene, double On, double Off)
{
    private const double Negligible = 1e-9;

    /// <summary>The genes that are used at all, most used first.</summary>
    public static GeneUse[] Of(Survey survey)
    {
        Route[] found = survey.Found;
        BooleanNetwork network = survey.Problem.Network;
        double[] on = new double[network.Components.Length], off = new double[on.Length];
        foreach (var routes in found.GroupBy(route => route.Guide))
        {
            int[][] guide = survey.Book.Guides[routes.Key];
            var cells = new double[guide.Length];
            foreach (Route route in routes) cells[route.Start] += 1.0 / found.Length;

            // Follows the share of cells at each step, one intervention at a time.
            for (int length = 0; length < survey.Problem.Limits.MaxSteps && cells.Sum() > Negligible; length++)
            {
                var later = new double[guide.Length];
                foreach (var (row, share) in guide.Zip(cells))
                {
                    ProtocolStep step = survey.Book.Steps[row[0]].Step;
                    foreach (Flip flip in step.Flips) (flip.On ? on : off)[network.ComponentOf(flip.Gene).Index] += share;
                    for (int outcome = 0; outcome < step.Outcomes.Length; outcome++)
                        if (row[outcome + 1] >= 0) later[row[outcome + 1]] += share * step.Outcomes[outcome].Probability;
                }
                cells = later;
            }
        }
        return [.. on.Select((_, gene) => new GeneUse(gene, on[gene], off[gene]))
            .Where(use => use.On + use.Off > 0).OrderByDescending(use => use.On + use.Off)];
    }
}
