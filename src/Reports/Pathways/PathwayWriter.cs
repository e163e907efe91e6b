using PbnStac.Control;
using PbnStac.Control.Holds;
using PbnStac.Dynamics.Logic;
using PbnStac.Models;
using PbnStac.Models.Naming;
using PbnStac.Reports.Prose;

namespace PbnStac.Reports.Pathways;

/// <summary>Explains one guaranteed set: by propagation where that gives a marker, and otherwise by a shortest chain of influences.</summary>
internal sealed class PathwayWriter
{
    // With more markers to explain, the drawing is too crowded to read.
    private const int MostMarkers = 12;

    private readonly HoldQuestion question;
    private readonly Pattern holds;
    private readonly BooleanNetwork network;
    private readonly OrderedDictionary<GeneValue, PathwayNode> nodes = [];

    private PathwayWriter(HoldQuestion question, Pattern holds)
    {
        this.question = question;
        this.holds = holds;
        network = question.Network.Source;
    }

    /// <param name="question">The sources, the markers and the kind of perturbation.</param>
    /// <param name="holds">A set that is proved to work.</param>
    /// <param name="influences">Those of the question's network; many sets can share them.</param>
    public static Pathway Of(HoldQuestion question, Pattern holds, Influences influences) => new PathwayWriter(question, holds).Write(influences);

    /// <summary>For a guaranteed plan that holds genes, the pathway of a step that finishes it; null for any other.</summary>
    public static Pathway? Of(Plan plan, BooleanNetwork network, Pattern target, Influences influences)
    {
        if (!plan.IsGuaranteed || plan.Steps[0].Perturbation == PerturbationKind.Instant) return null;
        int last = plan.Steps.Index().Last(step => step.Item.Outcomes.All(outcome => outcome.NextStep is null)).Index;
        ProtocolStep step = plan.Steps[last];
        Pattern? heldBefore = plan.Steps.Take(last).Aggregate((Pattern?)null, (held, earlier) => earlier.Treatment!.HeldAfter(held));
        var question = new HoldQuestion(network, [new CellSource(step.State.With(network.Held))], target, step.Perturbation);
        Pathway pathway = Of(question, step.Treatment!.HeldAfter(heldBefore) ?? step.Treatment.Values, influences);
        return last == 0 ? pathway : pathway with { Explanation = $"This is step {last + 1}, which finishes the protocol. {pathway.Explanation}" };
    }

    private Pathway Write(Influences influences)
    {
        // A gene that is only flipped forces nothing, since it may flip back first.
        bool isHeld = question.Kind != PerturbationKind.Instant;
        Propagation propagation = isHeld ? Propagation.Of(question, holds) : new([], question.Markers);
        HashSet<int> changing = [.. propagation.Steps.Select(step => step.Gene), .. propagation.Unexplained, .. holds.HeldGenes()];
        int[] markers = [.. question.Markers.Where(changing.Contains).DefaultIfEmpty(question.Markers[0])];
        int[] drawn = [.. markers.Take(MostMarkers)];
        int[] unexplained = [.. drawn.Intersect(propagation.Unexplained)];

        Pattern lasting = isHeld ? Lasting() : network.Held;
        Dictionary<int, PropagationStep> steps = propagation.Steps.ToDictionary(step => step.Gene);
        foreach (int marker in drawn.Except(unexplained)) AddForced(marker, lasting, steps);
        foreach (int marker in unexplained) AddChains(new GeneValue(marker, question.Target.Values[marker]), lasting, influences);

        // A held gene that no drawn path starts from still belongs to the set, even if it is drawn with the value that it has after release.
        int[] drawnAsHeld = [.. nodes.Where(node => node.Value.Reason == Reason.Held).Select(node => node.Key.Gene)];
        foreach (Component gene in network.ComponentsOf(holds.HeldGenes()).Except(network.ComponentsOf(drawnAsHeld)))
            Add(new GeneValue(gene.First, holds.Values[gene.First]), Reason.Held, []);
        return new([.. nodes.Values], string.Join(' ', Sentences(propagation.Unexplained, leftOut: markers.Length - drawn.Length)));
    }

    /// <summary>The values that every cell has once it has settled under the holds, as far as propagation shows.</summary>
    private Pattern Lasting()
    {
        Pattern common = question.Sources.Select(source => source.States)
            .Aggregate((a, b) => new Pattern(a.Values, a.Free.Or(b.Free).Or(a.Values.Xor(b.Values))));
        return question.Network.Percolate(question.Network.TrapSpaceAround(common.With(holds), holds));
    }

    private int AddForced(int gene, Pattern lasting, Dictionary<int, PropagationStep> steps)
    {
        var value = new GeneValue(gene, lasting.Values[gene]);
        if (nodes.ContainsKey(value)) return nodes.IndexOf(value);
        if (holds[gene] is not null) return Add(value, Reason.Held, []);
        int[] because = steps.GetValueOrDefault(gene)?.Because ?? HeldGenesKeeping(gene, lasting);
        return Add(value, steps.ContainsKey(gene) ? Reason.Forced : Reason.Given, [.. because.Select(cause => AddForced(cause, lasting, steps))]);
    }

    /// <summary>The held regulators without which a gene could lose the value that it starts with.</summary>
    private int[] HeldGenesKeeping(int gene, Pattern lasting) => Array.FindAll(question.Network.Parents[gene],
        parent => holds[parent] is not null && question.Network.CanLeave(gene, lasting.Values.Words, lasting.Free.Flip(parent).Words));

    /// <summary>Adds a shortest chain from each held gene that has one. Chains that meet go on together.</summary>
    private void AddChains(GeneValue marker, Pattern lasting, Influences influences)
    {
        OrderedDictionary<GeneValue, GeneValue> next = influences.ChainsTo(marker, lasting, holds);
        HashSet<GeneValue> used = [marker];
        foreach (GeneValue start in next.Keys.Where(value => holds[value.Gene] == value.IsOn))
            for (GeneValue value = start; used.Add(value);) value = next[value];

        // Breadth-first order has effects before their causes.
        foreach (GeneValue value in next.Keys.Reverse().Append(marker).Where(value => used.Contains(value) && !nodes.ContainsKey(value)))
        {
            IEnumerable<GeneValue> causes = used.Where(cause => cause != marker && next[cause] == value);
            Add(value, holds[value.Gene] == value.IsOn ? Reason.Held : Reason.Pushed, [.. causes.Select(nodes.IndexOf)]);
        }
    }

    private int Add(GeneValue value, Reason reason, int[] because)
    {
        Component gene = network.ComponentOf(value.Gene);
        string text = reason == Reason.Held ? Markers.InWords(gene, gene.LevelIn(holds.Values)) : TextOf(value);
        nodes[value] = new PathwayNode(text, Words.LabelOf(gene), value.IsOn, reason, question.Target[value.Gene] == value.IsOn, because);
        return nodes.Count - 1;
    }

    private string TextOf(GeneValue value)
    {
        Component gene = network.ComponentOf(value.Gene);
        int level = network.LevelAfter(value.Gene, value.IsOn);
        return level == 0 || level == gene.MaxLevel ? Markers.InWords(gene, level) : $"{gene.Name} {(value.IsOn ? "≥" : "≤")} {level}";
    }

    private IEnumerable<string> Sentences(int[] unexplained, int leftOut)
    {
        if (nodes.Values.Any(node => node.Reason == Reason.Forced))
            yield return "A solid line is a consequence of the rules: the values above decide the one below, whatever the other genes do.";
        else if (unexplained.Length == 0) yield return "Each marker is itself held, or has its value from the start and keeps it.";

        if (unexplained.Length > 0)
        {
            string markers = Words.List(Markers.InWords(question.Target, unexplained, network));
            yield return question.Kind == PerturbationKind.Instant
                ? "Genes that are set only once force nothing."
                : $"The held genes do not force {markers} link by link: that rests on feedback.";
            yield return "The proof was by exhaustive reachability, over every state that a cell can come to.";
        }
        if (nodes.Values.Any(node => node is { Reason: Reason.Pushed, Because.Length: > 0 }))
            yield return "Dashed lines are a shortest chain of regulation in the right direction. They suggest a mechanism, and prove nothing.";
        if (nodes.Values.Any(node => node is { Reason: Reason.Given, Because.Length: > 0 }))
            yield return "A line into a grey gene is a hold that keeps it as it was.";
        if (question.IsTemporary && unexplained.Length == 0)
            yield return "That the cell has the markers after release, too, was proved over every state that it can then come to.";
        if (leftOut > 0) yield return $"Not drawn: {Words.Count(leftOut, "more marker")}.";
    }
}
