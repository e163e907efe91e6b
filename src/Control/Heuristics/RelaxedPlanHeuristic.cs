using System.Numerics;
using PbnStac.Control.Problems;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Heuristics;

/// <summary>The cost of a relaxed plan, as in the FF planner (Hoffmann and Nebel, 2001).</summary>
/// <remarks>
/// The relaxation: genes only ever change toward one attractor that meets the goal. The plan sets the inputs, lets every gene follow that can, and
/// then turns round the feedback loops that stay wrong, regulators first. With <c>a = a | u</c> and <c>b = a</c>, going from 111 to 000 costs two
/// flips: the input u, then the loop a; b follows.
/// </remarks>
internal sealed class RelaxedPlanHeuristic : IHeuristic
{
    // Trying more genes of a module finds cheaper loops, and slows every estimate.
    private const int MostGenesTriedInModule = 16;

    // The price, in steps, of a loop that one step cannot turn round: it takes a gamble, or inputs that are set and later set back.
    private const double LongLoopSteps = 1.2;

    private readonly DecisionProcess mdp;
    private readonly Pattern goal;
    private readonly NetworkState wanted;
    private readonly NetworkState compared;
    private readonly int[] inputs;
    private readonly int[][] modules;
    private readonly Trajectory cell;
    private readonly StateSet solved;
    private readonly List<double> loopCosts = [];

    /// <param name="mdp">A problem with one question.</param>
    /// <param name="reference">An attractor that meets the goal.</param>
    /// <param name="rng">Orders the genes of a module. No one order suits every model, so each search draws its own.</param>
    public RelaxedPlanHeuristic(DecisionProcess mdp, Pattern reference, Rng rng)
    {
        CompiledNetwork network = mdp.Network;
        this.mdp = mdp;
        goal = mdp.Problem.Question!.Goal.Pattern;
        wanted = reference.Values;
        compared = mdp.Relevant.Without(reference.Free);
        inputs = compared.And(network.Inputs).GenesOn();
        modules = [.. Modules.Of(network, compared.Without(network.Inputs)).Select(HubsFirst)];
        cell = new Trajectory(network, rng);
        solved = new StateSet(network.Size);

        int[] HubsFirst(int[] module) => [.. module.OrderByDescending(gene => network.Children[gene].Length * rng.Unit())];
    }

    public double Estimate(ReadOnlySpan<ulong> state)
    {
        cell.Load(state);
        double inputCost = SetInputs(plan: null);

        // States that differ only in how many inputs are already set meet here, which saves most of the work.
        int number = solved.Add(cell.Words);
        if (number == loopCosts.Count) loopCosts.Add(TurnLoops(plan: null));
        return inputCost + loopCosts[number];
    }

    public List<Intervention> HelpfulActions(ReadOnlySpan<ulong> state)
    {
        List<Intervention> plan = [];
        cell.Load(state);
        SetInputs(plan);
        TurnLoops(plan);
        return plan;
    }

    private double SetInputs(List<Intervention>? plan)
    {
        double cost = 0;
        foreach (int input in inputs)
        {
            if (!IsWrong(input)) continue;
            cell.Flip(input);
            cost += PriceOf(input);
            plan?.Add(Intervention.Of(input));
        }
        LetGenesFollow();
        return cost;
    }

    private double TurnLoops(List<Intervention>? plan)
    {
        double cost = 0;
        foreach (int[] module in modules)
        {
            while (Array.Exists(module, IsWrong) && !goal.Contains(cell.Words))
            {
                var (genes, price) = CheapestLoopIn(module);
                foreach (int gene in genes) cell.Flip(gene);
                LetGenesFollow();
                cost += price;
                plan?.Add(Intervention.Of(FlipsThatChange(genes)));
            }
        }
        return cost;
    }

    private (int[] Genes, double Price) CheapestLoopIn(int[] module)
    {
        // A gene in no loop waits only for regulators that oscillate in the reference, and will follow them.
        if (module is [int only] && !mdp.Network.Parents[only].Contains(only)) return ([only], 0);

        (int[] Genes, double Price) best = ([Array.Find(module, IsWrong)], LongLoopSteps * mdp.TypicalStep);
        foreach (int gene in module.Where(IsWrong).Take(MostGenesTriedInModule))
        {
            if (LoopThrough(gene) is not { } loop) continue;
            double price = FlipsThatChange(loop).Sum(PriceOf);
            if (price < best.Price) best = (loop, price);
            if (loop.Length == 1 && !mdp.HasCosts) break;
        }
        return best;
    }

    /// <summary>
    /// Wrong genes, this one among them, that hold each other in place once they are flipped; null if one step cannot flip so many.
    /// </summary>
    private int[]? LoopThrough(int gene)
    {
        List<int> loop = [];
        bool holds = false;
        for (int next = gene, flips = 0; next >= 0 && flips < mdp.MaxFlips && !holds; flips++)
        {
            Component component = mdp.Problem.Network.ComponentOf(next);
            for (int level = component.First; level < component.First + component.MaxLevel; level++)
            {
                if (!IsWrong(level)) continue;
                cell.Flip(level);
                loop.Add(level);
            }
            int unstable = loop.FindIndex(CanChange);
            holds = unstable < 0;
            if (!holds) next = RegulatorToFlip(loop[unstable]);
        }
        foreach (int flipped in loop) cell.Flip(flipped);
        return holds ? [.. loop] : null;
    }

    /// <summary>Of several levels of one gene, only the furthest is flipped: it takes the others along.</summary>
    private int[] FlipsThatChange(int[] genes)
    {
        BooleanNetwork network = mdp.Problem.Network;
        if (!network.IsMultiValued) return genes;
        return [.. genes.GroupBy(network.ComponentOf).Select(levels => wanted[levels.First()] ? levels.Max() : levels.Min())];
    }

    /// <summary>A wrong regulator of the gene, if possible one that alone makes it stable; -1 if there is none.</summary>
    private int RegulatorToFlip(int gene)
    {
        int any = -1;
        foreach (int parent in mdp.Network.Parents[gene])
        {
            if (!IsWrong(parent)) continue;
            cell.Flip(parent);
            bool isEnough = !CanChange(gene);
            cell.Flip(parent);
            if (isEnough) return parent;
            any = parent;
        }
        return any;
    }

    private void LetGenesFollow()
    {
        for (bool changed = true; changed;)
        {
            changed = false;
            for (int w = 0; w < wanted.Words.Length; w++)
            {
                while (Following(w) is not 0 and ulong following)
                {
                    cell.Flip(w * 64 + BitOperations.TrailingZeroCount(following));
                    changed = true;
                }
            }
        }
    }

    /// <summary>In one word, the wrong genes whose rules would put them right.</summary>
    private ulong Following(int word) => cell.Unstable[word] & (cell.Words[word] ^ wanted.Words[word]) & compared.Words[word];

    private bool IsWrong(int gene) => compared[gene] && Bits.Get(cell.Words, gene) != wanted[gene];

    private bool CanChange(int gene) => Bits.Get(cell.Unstable, gene);

    private double PriceOf(int gene) => mdp.Flippable[gene] ? mdp.ShareOfStep(gene) : LongLoopSteps * mdp.TypicalStep;
}
