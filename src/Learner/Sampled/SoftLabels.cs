using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Learner.Sampled;

/// <summary>Turns an example into what each branch should choose, where every switch shares its probability with its substitutes.</summary>
/// <remarks>One example so tells the network which of dozens of genes are harmless, and not only the few that the teacher took.</remarks>
internal static class SoftLabels
{
    /// <summary>Puts the row's switches in a random order, since a step has none, and writes [branches, choices] for that order.</summary>
    public static void Write(Experience examples, int row, Rng rng, Span<float> labels)
    {
        int choices = labels.Length / examples.Branches;
        int none = choices - 1;
        Span<int> action = examples.ActionAt(row);
        int[] switches = [.. action.ToArray().TakeWhile(choice => choice != none)];
        int[] order = RandomOrder(switches.Length, rng);

        labels.Clear();
        for (int branch = switches.Length; branch < action.Length; branch++) labels[branch * choices + none] = 1;
        foreach (var (place, stored) in order.Index())
        {
            action[place] = switches[stored];
            int[] alike = [switches[stored], .. new NetworkState(examples.Genes, [.. examples.SetAt(row, stored)]).GenesOn()];

            // Until its turn has passed, a switch is as right as any other that is still to come.
            for (int branch = 0; branch <= place; branch++)
            {
                float share = 1f / (alike.Length * (switches.Length - branch));
                foreach (int choice in alike) labels[branch * choices + choice] += share;
            }
        }
    }

    private static int[] RandomOrder(int count, Rng rng)
    {
        int[] order = [.. Enumerable.Range(0, count)];
        for (int i = 1; i < count; i++)
        {
            int other = rng.Below(i + 1);
            (order[i], order[other]) = (order[other], order[i]);
        }
        return order;
    }
}
