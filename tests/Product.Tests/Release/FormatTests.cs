using System.Text;
using System.Text.Json.Nodes;
using PbnStac.Grains.Interfaces.Messages;
using PbnStac.Storage;
using PbnStac.Storage.Formats;
using PbnStac.Storage.Formats.Version1;

namespace PbnStac.Product.Tests.Release;

/// <summary>Holds the stored bytes still while the working types change.</summary>
public sealed class FormatTests
{
    private static readonly JsonFormat First = JsonFormat.Of(1);

    [Theory]
    [InlineData("run-v1", "request")]
    [InlineData("run-v1", "checkpoint")]
    [InlineData("run-v1", "result")]
    [InlineData("checkpoint-v1", "request")]
    [InlineData("checkpoint-v1", "checkpoint")]
    public void A_part_of_version_1_is_written_back_byte_for_byte(string run, string part)
    {
        string json = File.ReadAllText(Directory.GetFiles(FixtureTests.Fixture(run), $"{part}-*").Single());
        Assert.Equal(json, part switch
        {
            "request" => Rewritten<RunRequest>(json),
            "checkpoint" => Rewritten<Checkpoint>(json),
            _ => Rewritten<RunResult>(json),
        });
    }

    [Fact]
    public void A_cluster_s_records_of_version_1_are_written_back_byte_for_byte()
    {
        string run = File.ReadAllText(FixtureTests.Fixture("cluster-run-v1.json"));
        Assert.Equal(run, Rewritten<EnvelopeV1<StoredRun>>(run));

        string roster = """[{"name":"a","model":"m.bnet","status":{"phase":"failed","latest":null,"evaluated":null,"progress":0.5,"""
            + """ "checkpoints":1,"saved_updates":2,"sessions":3,"error":"why","is_bad_input":true}}]""".TrimStart();
        Assert.Equal(roster, Rewritten<RunEntry[]>(roster));
    }

    [Fact]
    public void A_question_and_its_limits_keep_their_stored_names()
    {
        JsonNode request = JsonNode.Parse(File.ReadAllText(Directory.GetFiles(FixtureTests.Fixture("checkpoint-v1"), "request-*").Single()))!;
        request["problem"]!["limits"] = JsonNode.Parse("""{"max_flips":2,"forbidden":[1],"costs":[1,2,3,4,5,6],"avoid":["1*****"]}""");
        request["problem"]!["question"] = JsonNode.Parse(
            """{"sources":["000000"],"has_all_sources":true,"goal":{"pattern":"*1****","first":null},"beacons":["010101"]}""");
        request["initial_states"] = "0*****";
        Assert.Equal(request.ToJsonString(), Rewritten<RunRequest>(request.ToJsonString()));
    }

    [Fact]
    public void A_working_type_without_a_mapping_is_refused()
    {
        Assert.Throws<NotSupportedException>(() => JsonFormat.Current.Write(new Control.PlanOptions()));
        Assert.Throws<NotSupportedException>(() => JsonFormat.Current.Write(Control.Verdict.Found));
    }

    // A property that is added to a working type would otherwise be lost, unnoticed, on the way to a file or another silo.
    [Fact]
    public void Each_working_record_has_as_many_properties_as_are_stored() =>
        Assert.All(MessageFormat.Current.Mappings.Where(mapping => Settable(mapping.Working) > 0 && Settable(mapping.Stored) > 0),
            mapping => Assert.Equal(Settable(mapping.Working), Settable(mapping.Stored)));

    private static int Settable(Type type) => type.GetProperties().Count(property => property.CanWrite);

    private static string Rewritten<T>(string json) => Encoding.UTF8.GetString(First.Write(First.Read<T>(Encoding.UTF8.GetBytes(json))));
}
