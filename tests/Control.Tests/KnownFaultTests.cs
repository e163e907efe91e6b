using PbnStac.Control.Protocols;
using PbnStac.Control.Strategies;
using PbnStac.Models;
using static PbnStac.Control.Tests.Solver;

namespace PbnStac.Control.Tests;

/// <summary>Models made to draw a confident wrong answer, each as written, with its genes reordered, and with idle genes added.</summary>
public sealed class KnownFaultTests
{
    public enum Form { AsWritten, Reordered, WithIdleGenes }

    public static TheoryData<Form> Forms { get; } = [.. Enum.GetValues<Form>()];

    [Theory, MemberData(nameof(Forms))]
    public void A_gene_that_oscillates_in_one_outcome_is_not_the_one_to_measure(Form form)
    {
        BooleanNetwork network = Load("measure-oscillating", form);
        Plan plan = Ask(network, "T=0", "T=1", Allowing(network, "U"));
        Assert.Equal<GeneId>([network.Find("T")], Assert.Single(plan.Steps).Measure);
    }

    [Theory, MemberData(nameof(Forms))]
    public void An_avoided_state_rules_out_the_oscillation_that_has_it(Form form)
    {
        BooleanNetwork network = Load("avoid-state", form);
        Pattern state = Pattern.Create(network.Size, gene => network.Genes[gene].Name == "D");
        Plan plan = Ask(network, "D=0,T=0", "T=1", Allowing(network, "D", "V") with { MaxFlips = 1, Avoid = [state] });
        Assert.Equal(Verdict.ProvedImpossible, plan.Verdict);
    }

    [Theory, MemberData(nameof(Forms))]
    public void The_search_counts_on_no_more_retries_than_are_allowed(Form form)
    {
        BooleanNetwork network = Load("horizon", form);
        Limits limits = Allowing(network, "U", "V") with { MaxFlips = 1 };
        Plan plan = Ask(network, "T=0,D=0", "T=1", limits);
        Assert.Equal("V", Names(network, plan.Steps[0]));
        Frequencies.AssertNear(0.99, plan.Success.Estimate, plan.Success.Runs, "Success");

        Plan patient = Ask(network, "T=0,D=0", "T=1", limits with { MaxSteps = 10_000 }, Quick with { Runs = 50 });
        Assert.Equal(("U", 1), (Names(network, patient.Steps[0]), patient.Success.Estimate));
    }

    [Theory, MemberData(nameof(Forms))]
    public void Twin_oscillations_are_two_outcomes(Form form)
    {
        BooleanNetwork network = Load("merged-twins", form);
        Plan plan = Ask(network, "D=0,E=0,T=0", "T=1", Allowing(network, "D", "V") with { MaxFlips = 1 });
        Frequencies.AssertNear(0.5, plan.Success.Estimate, plan.Success.Runs, "Success");
    }

    [Theory]
    [InlineData("slow-mixing13", Form.AsWritten)]
    [InlineData("slow-mixing17", Form.Reordered)]
    [InlineData("slow-mixing17", Form.WithIdleGenes)]
    public void Runs_in_a_slowly_mixing_oscillation_are_independent_and_the_plan_says_what_is_simulated(string model, Form form)
    {
        BooleanNetwork network = Load(model, form);
        Plan plan = Ask(network, "U=0,T=0,D=0", "T=1,D=0", Allowing(network, "U"));
        Frequencies.AssertNear(0.5, plan.Success.Estimate, plan.Success.Runs, "Success");
        Assert.Contains(Caveat.SimulatedMoment, plan.Caveats);
    }

    [Theory, MemberData(nameof(Forms))]
    public void A_steady_gene_that_no_trap_space_shows_counts_as_steady(Form form)
    {
        BooleanNetwork network = Load("star-steady", form);
        Limits limits = Allowing(network, "D", "V") with { MaxFlips = 1, Avoid = [Selector.ParseMarkers("G=1", network)] };
        Assert.Equal(Verdict.ProvedImpossible, Ask(network, "D=0,T=0", "T=1", limits).Verdict);

        network = Load("star-impossible", form);
        Assert.Equal(Verdict.AlreadyThere, Ask(network, "D=1", "G=1", Allowing(network, "V")).Verdict);
    }

    [Theory, MemberData(nameof(Forms))]
    public void A_flip_that_works_only_in_one_phase_waits_for_it_every_time(Form form) => Assert.All(["impossible-phase", "wait-phase"], model =>
    {
        BooleanNetwork network = Load(model, form);
        Plan plan = Ask(network, "T=0", "T=1", Allowing(network, "U"));
        Assert.Equal((1, true), (plan.Success.Estimate, Assert.Single(plan.Steps).State[network.Find("X")]));
    });

    [Theory, MemberData(nameof(Forms))]
    public void No_step_is_made_in_a_phase_from_which_an_avoided_cell_type_can_be_reached(Form form)
    {
        BooleanNetwork network = Load("avoid-phase", form);
        Plan plan = Ask(network, "U=0,T=0,B=0", "T=1", Allowing(network, "U") with { Avoid = [Selector.ParseMarkers("B=1", network)] });
        Assert.True(plan.IsGuaranteed);
        Assert.Contains(["r0", "r1", "r2"], gene => Assert.Single(plan.Steps).State[network.Find(gene)] == false);
    }

    [Theory, MemberData(nameof(Forms))]
    public void Where_no_measurement_tells_twins_apart_the_step_names_the_genes_that_do_so_together(Form form)
    {
        BooleanNetwork network = Load("twins", form);
        ProtocolStep step = Assert.Single(Ask(network, "A1", "A2", Allowing(network, "U")).Steps);
        Assert.Empty(step.Measure);
        Assert.Equal(["a", "b", "c"], step.Watch.Select(gene => network.Genes[gene.Index].Name).Order());
    }

    [Theory, MemberData(nameof(Forms))]
    public void The_optimum_is_the_least_length_whatever_the_costs_and_counts_the_rarest_way(Form form)
    {
        BooleanNetwork network = Load("optimum-costs", form, idleGenes: 4);
        Optimum best = Optimum.Of(Builder(network, new Limits { Costs = CostFile.Read(PathOf("optimum-costs.csv"), network) })
            .AllPairs(), null, 1, 1, Stop);
        Assert.Equal((1, 2), (Math.Round(best.MeanLength!.Value, 6), Math.Round(best.LengthOfCheapest!.Value, 6)));

        network = Load("optimum-reach", form, idleGenes: 4);
        best = Optimum.Of(Builder(network, Allowing(network, "U")).AllPairs(), null, 1, 1, Stop);
        Assert.Equal((1, 200_001), (best.Reachable, Math.Round(best.MeanLength!.Value)));
    }

    private static string PathOf(string file) => Path.Combine(Repository.Root, "tests", "Control.Tests", "Faults", file);

    private static BooleanNetwork Load(string model, Form form, int idleGenes = 40)
    {
        IEnumerable<string> rules = File.ReadLines(PathOf(model + ".bnet"))
            .Where(line => line.Contains(',') && !line.StartsWith("targets", StringComparison.Ordinal));
        return Networks.Of(form switch
        {
            Form.Reordered => rules.Reverse(),
            Form.WithIdleGenes => [.. Networks.Padding(idleGenes), .. rules],
            _ => rules,
        });
    }

    private static Plan Ask(BooleanNetwork network, string from, string to, Limits limits, PlanOptions? options = null) =>
        Assert.Single(Reprogramming.Plan(network, from, to, (options ?? Quick) with { Limits = limits }, Stop));
}
