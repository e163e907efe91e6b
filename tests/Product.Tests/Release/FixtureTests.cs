using System.Text;
using PbnStac.Grains.Records;
using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Product.Tests.Release;

/// <summary>Opens what each released format version stored. The fixtures are never written again.</summary>
public sealed class FixtureTests
{
    internal static string Fixture(string name) => Path.Combine(Repository.Root, "tests", "Product.Tests", "Release", "Fixtures", name);

    [Fact]
    public async Task A_finished_run_of_version_1_still_gives_its_strategy_network_and_report()
    {
        using ScratchFolder run = CopyOf("run-v1");
        Ran plan = await Tool.RunAsync("plan", run.Root, "--from", "A6", "--to", "A3", "--alternatives", "0", "--json");
        Assert.Equal(["GATA1", "CEBPA", "GFI1"], plan.Json["plans"]![0]!["steps"]![0]!["flips"]!.AsArray().Select(gene => (string)gene!));
        Assert.Equal("", plan.Error);

        // Weights that were read in another order or layout would not reach the optimum.
        foreach (string agent in new[] { "refined", "network" })
        {
            var played = (await Tool.RunAsync("evaluate", run.Root, "--agent", agent, "--json")).Json;
            Assert.Equal(0, (double)played["failure_rate"]!);
            Assert.InRange((double)played["mean_length"]!, 1.05, 1.08);
        }
        Assert.Equal(0, (await Tool.RunAsync("report", run.Root)).Code);
    }

    [Fact]
    public async Task A_run_of_version_1_keeps_its_ids_where_its_estimated_oscillations_are_now_proved()
    {
        // Its A4 was stored with G, the sixth gene, oscillating.
        using ScratchFolder run = CopyOf("estimated-v1");
        var stored = RunFolder.LoadAsStored(run.Root).Problem().Attractors;
        var opened = RunFolder.Load(run.Root).Problem().Attractors;
        Assert.Equal(stored.Select(known => known.Id), opened.Select(known => known.Id));
        Assert.Equal(stored[..3], opened[..3]);
        Assert.Equal((false, null, true, true, 3 << 12), (stored[3].IsProved, stored[3].Identity.Pattern[5], opened[3].IsProved,
            opened[3].Identity.Pattern[5], opened[3].Size));

        foreach (var (from, to) in new[] { ("A1", "A4"), ("A4", "A3") })
        {
            var plan = (await Tool.RunAsync("plan", run.Root, "--from", from, "--to", to, "--alternatives", "0", "--json")).Json["plans"]![0]!;
            Assert.Equal((from, 1), ((string)plan["source_id"]!, (double)plan["success"]!["estimate"]!));
        }
        var played = (await Tool.RunAsync("evaluate", run.Root, "--runs", "20", "--json")).Json;
        Assert.Equal((12, 12, 0), ((int)played["pairs"]!, (int)played["reachable_pairs"]!, (double)played["failure_rate"]!));
        Assert.Equal(0, (await Tool.RunAsync("report", run.Root)).Code);
    }

    [Fact]
    public void A_stored_oscillation_that_proves_transient_is_dropped()
    {
        // With T on, the witness of A4 runs into the fixed point A3.
        RunData run = RunFolder.LoadAsStored(Fixture("estimated-v1"));
        var states = run.Checkpoint.Strategy.States;
        var listed = run.Result!.Attractors;
        NetworkState doomed = listed[3].Witness.Flip(2);
        listed[3] = listed[3] with { Witness = doomed };
        int place = Array.FindIndex(states, state => !state.View.IsState);
        states[place] = states[place] with { Witness = doomed };

        RunData opened = Reidentification.Of(run);
        var strategy = opened.Checkpoint.Strategy;
        Assert.Equal(["A1", "A2", "A3"], opened.Problem().Attractors.Select(known => known.Id));
        Assert.Equal((3, 3), (strategy.Goals.Length, strategy.States.Length));
        Assert.All(Enumerable.Range(0, 3), goal => Assert.All(strategy.Forecast(goal), from => Assert.Equal(1, from.Chance, 1e-6)));
    }

    [Fact]
    public async Task A_checkpoint_of_version_1_is_resumed_to_the_end()
    {
        using ScratchFolder run = CopyOf("checkpoint-v1");
        long before = RunFolder.Load(run.Root).Checkpoint.Trainer.Updates;
        var result = (await Tool.RunAsync("resume", run.Root, "--json")).Json;
        Assert.True((bool)result["finished"]!);
        Assert.InRange(before, 1, (long)result["updates"]! - 1);
        Assert.Equal(0, (double)result["refined"]!["failure_rate"]!);
    }

    [Fact]
    public async Task A_run_of_the_papers_preset_in_version_1_keeps_its_network_and_settings_and_is_resumed()
    {
        // The table is the one that the release wrote for this network.
        using ScratchFolder run = CopyOf("paper-v1"), tables = new();
        Assert.Equal(0, (await Tool.RunAsync("evaluate", run.Root, "--agent", "network", "--runs", "1", "--policy", tables.PathOf("now.csv"))).Code);
        Assert.Equal(File.ReadLines(Fixture("paper-v1.csv")), File.ReadLines(tables.PathOf("now.csv")));

        var result = (await Tool.RunAsync("resume", run.Root, "--json")).Json;
        Assert.True((bool)result["finished"]!);
        Assert.InRange((long)result["updates"]!, 900, 1000);
        TrainingSettings settings = RunFolder.Load(run.Root).Request.Settings;
        Assert.Equal((new BilinearSettings(), 0, false, 1),
            (settings.Bilinear, settings.TerminalShare, settings.ExploresByBranch, settings.TransitionsPerUpdate));
    }

    [Fact]
    public async Task A_cluster_s_record_of_version_1_opens_and_a_newer_one_is_refused()
    {
        string json = File.ReadAllText(Fixture("cluster-run-v1.json"));
        StoredRun stored = (await OpenAsync(json))!;
        Assert.Equal("fate-switch.bnet", stored.Request.ModelName);
        Assert.Equal(4, stored.Checkpoint!.Registry.Length);

        string newer = json.Replace("{\"version\":1,", "{\"version\":999,", StringComparison.Ordinal);
        Assert.Contains("newer format", (await Assert.ThrowsAsync<InputException>(() => OpenAsync(newer))).Message, StringComparison.Ordinal);

        static async Task<StoredRun?> OpenAsync(string json)
        {
            var store = new MemoryStore();
            await store.TryReplaceAsync("run/fixture", tag: null, new TaggedRecord("tag", Encoding.UTF8.GetBytes(json)), [], []);
            return await new RunRecord(store, "fixture").ReadAsync();
        }
    }

    internal static ScratchFolder CopyOf(string name)
    {
        var copy = new ScratchFolder();
        foreach (string file in Directory.GetFiles(Fixture(name))) File.Copy(file, copy.PathOf(Path.GetFileName(file)));
        return copy;
    }
}
