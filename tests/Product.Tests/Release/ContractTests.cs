using System.Diagnostics.Metrics;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using PbnStac.Grains;
using PbnStac.Grains.Interfaces;
using PbnStac.Silo;

namespace PbnStac.Product.Tests.Release;

/// <summary>Holds everything that a script may rely on to contract.txt. A new name is added there; none is ever removed.</summary>
public sealed class ContractTests
{
    [Fact]
    public void Commands_and_flags_are_as_promised() => AssertPromised("command", InProcess.Root.Subcommands.SelectMany(command =>
        command.Options.SelectMany(option => option.Aliases.Append(option.Name)).Select(flag => $"{command.Name} {flag}")
            .Concat(command.Arguments.Select((argument, i) => $"{command.Name} argument {i + 1}"))));

    [Fact]
    public async Task Json_fields_are_as_promised()
    {
        using var folder = new ScratchFolder();
        string model = Repository.Example("myeloid.bnet"), run = folder.PathOf("run");
        string[][] calls =
        [
            ["check", model], ["convert", model, folder.PathOf("m.sbml")], ["attractors", model], ["optimum", model],
            ["controls", model, "--from", "A6", "--to", "A3", "--smallest"],
            ["screen", model, "--to", "GATA1=1", "--allow", "PU1", "--cells", "10"],
            ["plan", model, "--from", "A6", "--to", "A3", "--alternatives", "0"],
            ["train", model, "--out", run, "--setting", "max_updates=0"], ["evaluate", run], ["report", run], ["status", run], ["runs", folder.Root],
            ["fetch", run, "--out", folder.PathOf("copy")], ["resume", run], ["stop", run], ["delete", run],
            ["infer", Repository.Example("synthetic-expression.csv"), "--out", folder.PathOf("m.bnet")],
        ];
        var fields = new List<string>();
        foreach (string[] call in calls) fields.AddRange(Fields(call[0], (await Tool.RunAsync([.. call, "--json"])).Json));
        AssertPromised("json", fields);
    }

    [Fact]
    public async Task Exit_codes_are_as_promised()
    {
        using var folder = new ScratchFolder();
        string model = Repository.Example("myeloid.bnet");
        AssertPromised("exit",
        [
            $"{(await Tool.RunAsProcessAsync("check", model)).Code} done",
            $"{(await Tool.RunAsProcessAsync("runs", "--cluster", $"127.0.0.1:{Ports.Free()}")).Code} failed",
            $"{(await Tool.RunAsProcessAsync("check", folder.PathOf("absent"))).Code} bad input",
            $"{(await Tool.RunAsProcessAsync("check", "--unknown")).Code} bad usage",
            $"{(await Tool.RunAsProcessAsync("plan", model, "--from", "A6", "--to", "A3", "--allow", "EKLF")).Code} no strategy",
        ]);
    }

    [Fact]
    public void Metric_names_are_as_promised()
    {
        var names = new System.Collections.Concurrent.ConcurrentBag<string>();
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter.Name == TrainingMetrics.MeterName)
                names.Add(instrument.Name + (instrument.GetType().Name.Contains("Counter", StringComparison.Ordinal) ? "_total" : ""));
        };
        listener.Start();
        using IHost host = Host.CreateEmptyApplicationBuilder(null)
            .UseOrleans(silo => silo.UseLocalhostClustering().AddTraining(new SiloDuty(Role.All, 1))).Build();
        host.Services.GetRequiredService<TrainingMetrics>();
        AssertPromised("metric", names);
    }

    private static IEnumerable<string> Fields(string path, JsonNode? node) => node switch
    {
        // The keys of these are genes.
        JsonObject when path.EndsWith(".set", StringComparison.Ordinal) || path.EndsWith(".wait_for", StringComparison.Ordinal) => [path],
        JsonObject fields => fields.SelectMany(field => Fields($"{path}.{field.Key}", field.Value)),
        JsonArray items when items.OfType<JsonObject>().Any() => items.SelectMany(item => Fields(path + "[]", item)),
        _ => [path],
    };

    private static void AssertPromised(string kind, IEnumerable<string> actual)
    {
        string[] promised = [.. File.ReadLines(Path.Combine(Repository.Root, "tests", "Product.Tests", "Release", "contract.txt"))
            .Where(line => line.StartsWith(kind + " ", StringComparison.Ordinal))];
        string[] offered = [.. actual.Select(name => $"{kind} {name}").Distinct()];
        Assert.True(!promised.Except(offered).Any(), $"Promised but gone:\n{string.Join('\n', promised.Except(offered))}");
        Assert.True(!offered.Except(promised).Any(), $"Add to contract.txt:\n{string.Join('\n', offered.Except(promised))}");
    }
}
