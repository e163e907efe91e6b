using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using k8s;
using k8s.Models;
using PbnStac.Grains.Interfaces;
using PbnStac.Silo;
using PbnStac.Silo.Access;
using YamlDotNet.RepresentationModel;

namespace PbnStac.Product.Tests.Cluster;

/// <summary>Ties the deployment files to the host's real options, variables and endpoints.</summary>
public sealed class DeploymentTests
{
    // As docs/cluster.md has measured it.
    private const int LearnerBytesPerCheckpointByte = 13;

    private static readonly string[] Secrets = [Credentials.RedisPasswordVariable, Credentials.TokenVariable];

    [Theory]
    [InlineData("check", "config", "prometheus.yml")]
    [InlineData("test", "rules", "alerts.test.yml")]
    public async Task Promtool_passes(params string[] arguments)
    {
        Ran ran = await Tool.RunAsync(new ProcessStartInfo(Repository.Program("promtool"), arguments) { WorkingDirectory = Prometheus.Folder });
        Assert.True(ran.Code == 0, ran.Out + ran.Error);
    }

    [Fact]
    public async Task The_compose_file_starts_real_silos_that_Prometheus_and_Grafana_can_find()
    {
        var start = new ProcessStartInfo(Repository.Program("docker-compose"), ["config"]) { WorkingDirectory = Repository.Root };
        foreach (string secret in Secrets.Append("GRAFANA_PASSWORD")) start.Environment[secret] = "secret";
        Ran ran = await Tool.RunAsync(start);
        Assert.True(ran.Code == 0, ran.Error);

        YamlNode services = Yaml(ran.Out)["services"], job = Yaml(Read("deploy/prometheus/prometheus.yml"))["scrape_configs"][0];
        Assert.Equal(Monitoring.MetricsPath, (string?)job["metrics_path"]);
        Assert.Equal(["learner", "simulator"], Texts(job["dns_sd_configs"][0]["names"]));
        foreach (string role in Texts(job["dns_sd_configs"][0]["names"]))
        {
            YamlNode service = services[role];
            int metrics = PortsOf(((string)service["command"]!).Split(' '), role)[2];
            Assert.Equal($"{metrics}", (string?)job["dns_sd_configs"][0]["port"]);
            Assert.Matches($"/{metrics} .*GET {Monitoring.ReadyPath} ", Texts(service["healthcheck"]["test"])[^1]);
            Assert.Equal(Secrets, ((YamlMappingNode)service["environment"]).Children.Keys.Select(key => (string?)key));
            Assert.True(int.Parse(((string)service["stop_grace_period"]!).TrimEnd('s'),
                CultureInfo.InvariantCulture) > SiloHost.LongestStop.TotalSeconds);
        }
        AssertKeepsWrites(Texts(services["redis"]["command"]));

        YamlNode source = Yaml(Read("deploy/grafana/provisioning/datasources/prometheus.yml"))["datasources"][0];
        Assert.Equal("http://prometheus:9090", (string?)source["url"]);
        Assert.All((YamlSequenceNode)Yaml(Read("deploy/grafana/dashboards/pbnstac.json"))["panels"],
            panel => Assert.Equal((string?)source["uid"], (string?)panel["datasource"]["uid"]));
        string dashboards = (string)Yaml(Read("deploy/grafana/provisioning/dashboards/pbnstac.yml"))["providers"][0]["options"]["path"]!;
        Assert.Contains($"{Repository.Root}/deploy/grafana/dashboards:{dashboards}:ro", Texts(services["grafana"]["volumes"]));
    }

    [Theory]
    [InlineData("learner")]
    [InlineData("simulator")]
    public void The_manifests_start_real_silos_that_can_reach_each_other(string role)
    {
        List<object> manifests = Manifests();
        V1PodTemplateSpec pod = manifests.OfType<V1Deployment>().Single(deployment => deployment.Metadata.Name == role).Spec.Template;
        V1Container silo = Assert.Single(pod.Spec.Containers);
        int[] ports = PortsOf([.. silo.Args], role);

        Assert.Equal(ports, silo.Ports.Select(port => port.ContainerPort));
        Assert.Contains($"--advertise=$({silo.Env.Single(variable => variable.ValueFrom.FieldRef.FieldPath == "status.podIP").Name})", silo.Args);
        Assert.Equal([Monitoring.LivePath, Monitoring.LivePath, Monitoring.ReadyPath],
            new[] { silo.StartupProbe, silo.LivenessProbe, silo.ReadinessProbe }.Select(probe => probe.HttpGet.Path));
        Assert.All([silo.StartupProbe, silo.LivenessProbe, silo.ReadinessProbe],
            probe => Assert.Equal(silo.Ports[2].Name, (string)probe.HttpGet.Port));
        Assert.Equal(($"{ports[2]}", Monitoring.MetricsPath),
            (pod.Metadata.Annotations["prometheus.io/port"], pod.Metadata.Annotations["prometheus.io/path"]));
        Assert.True(pod.Spec.TerminationGracePeriodSeconds > SiloHost.LongestStop.TotalSeconds);
        Assert.Contains($"\nUSER {pod.Spec.SecurityContext.RunAsUser}\n", Read("Dockerfile"), StringComparison.Ordinal);

        var secret = (V1Secret)Assert.Single(Load("deploy/k8s/secret.yaml"));
        Assert.Equal(Secrets, secret.StringData.Keys.Order());
        V1PodTemplateSpec client = manifests.OfType<V1Deployment>().Single(deployment => deployment.Metadata.Name == "client").Spec.Template;
        Assert.All([pod, client], user => Assert.Equal(secret.Metadata.Name, Assert.Single(user.Spec.Containers[0].EnvFrom).SecretRef.Name));

        V1PodTemplateSpec redis = manifests.OfType<V1StatefulSet>().Single().Spec.Template;
        V1Service service = manifests.OfType<V1Service>().Single();
        Assert.Contains($"--redis={service.Metadata.Name}:{service.Spec.Ports[0].Port}", silo.Args);
        Assert.True(Selects(service.Spec.Selector, redis));
        AssertKeepsWrites([.. redis.Spec.Containers[0].Args]);

        IEnumerable<string> Open(V1PodTemplateSpec from, V1PodTemplateSpec to) =>
            manifests.OfType<V1NetworkPolicy>().Where(policy => Selects(policy.Spec.PodSelector.MatchLabels, to))
                .SelectMany(policy => policy.Spec.Ingress ?? [])
                .Where(rule => rule.FromProperty.Any(peer => peer.PodSelector is { } peers && Selects(peers.MatchLabels, from)))
                .SelectMany(rule => rule.Ports, (_, port) => (string)port.Port);
        Assert.Equal([$"{ports[0]}", $"{ports[1]}"], Open(pod, pod));
        Assert.Equal([$"{ports[1]}"], Open(client, pod));
        Assert.All([pod, client], user => Assert.Equal([$"{service.Spec.Ports[0].Port}"], Open(user, redis)));
    }

    // Strict loading refuses unknown fields, but not missing ones.
    [Fact]
    public void Every_workload_has_a_selector_resources_and_no_root()
    {
        List<object> manifests = Manifests();
        var workloads = manifests.OfType<V1Deployment>().Select(one => (one.Spec.Selector, one.Spec.Template))
            .Concat(manifests.OfType<V1StatefulSet>().Select(one => (one.Spec.Selector, one.Spec.Template))).ToList();
        Assert.Equal(4, workloads.Count);
        foreach (var (selector, pod) in workloads)
        {
            Assert.True(Selects(selector.MatchLabels, pod) && pod.Spec.SecurityContext.RunAsNonRoot == true);
            Assert.Single(workloads, other => Selects(selector.MatchLabels, other.Template));
            Assert.True(pod.Spec.Containers[0].Resources is var resources && resources.Requests.ContainsKey("cpu")
                && resources.Limits.ContainsKey("memory"));
        }
    }

    [Fact]
    public void The_GPU_overlay_gives_the_learner_a_GPU_and_the_CUDA_image()
    {
        YamlNode overlay = Yaml(Read("deploy/k8s/gpu/kustomization.yaml"));
        var patch = (V1Deployment)Assert.Single(Load($"deploy/k8s/gpu/{overlay["patches"][0]["path"]}"));
        V1Container patched = Assert.Single(patch.Spec.Template.Spec.Containers);
        V1Container original = Manifests().OfType<V1Deployment>()
            .Single(deployment => deployment.Metadata.Name == patch.Metadata.Name).Spec.Template.Spec.Containers[0];

        Assert.Equal(["../base"], Texts(overlay["resources"]));
        Assert.Contains("--role=learner", original.Args);
        Assert.Equal((original.Name, (string?)overlay["images"][0]["name"], 1),
            (patched.Name, patched.Image, patched.Resources.Limits["nvidia.com/gpu"].ToInt32()));
        Assert.Contains("-p:Cuda=$CUDA", Read("Dockerfile"), StringComparison.Ordinal);
    }

    [Fact]
    public void Redis_and_the_learner_have_the_memory_that_the_limits_and_the_manual_call_for()
    {
        List<object> manifests = Manifests();
        V1StatefulSet store = manifests.OfType<V1StatefulSet>().Single();
        V1Container redis = store.Spec.Template.Spec.Containers[0];
        string setting = Regex.Match(string.Join(' ', redis.Args), @"--maxmemory (\d+)gb").Value;
        long most = long.Parse(setting.Split(' ')[1].TrimEnd('g', 'b'), CultureInfo.InvariantCulture) << 30;
        long largest = (long)ClusterLimits.RunsUnderWay * ClusterLimits.CheckpointBytes;

        // Rewriting its log forks Redis, which can double its memory; the disk then holds the old log and the new.
        Assert.True(most > 2 * largest);
        Assert.True(redis.Resources.Requests["memory"].ToInt64() >= most && redis.Resources.Limits["memory"].ToInt64() >= 2 * most);
        Assert.True(store.Spec.VolumeClaimTemplates[0].Spec.Resources.Requests["storage"].ToInt64() >= 4 * most);
        Assert.Contains(setting, string.Join(' ', Texts(Yaml(Read("docker-compose.yml"))["services"]["redis"]["command"])), StringComparison.Ordinal);
        Assert.Contains(setting, Read("docs/cluster.md"), StringComparison.Ordinal);
        Assert.Contains($"| A checkpoint | {ClusterLimits.CheckpointBytes >> 20} MB |", Read("docs/cluster.md"), StringComparison.Ordinal);

        V1Container learner = manifests.OfType<V1Deployment>().Single(one => one.Metadata.Name == "learner").Spec.Template.Spec.Containers[0];
        Assert.True(learner.Resources.Limits["memory"].ToInt64() >= LearnerBytesPerCheckpointByte * largest);
    }

    [Fact]
    public void Pods_run_the_image_of_this_release_and_never_beside_another()
    {
        string version = Regex.Match(Read("Directory.Build.props"), "<Version>(.+)</Version>").Groups[1].Value;
        Assert.Equal(version, (string?)Yaml(Read("deploy/k8s/base/kustomization.yaml"))["images"][0]["newTag"]);
        Assert.Equal($"{version}-cuda", (string?)Yaml(Read("deploy/k8s/gpu/kustomization.yaml"))["images"][0]["newTag"]);
        Assert.All(Manifests().OfType<V1Deployment>(), deployment =>
            Assert.Equal(("Always", "Recreate"), (deployment.Spec.Template.Spec.Containers[0].ImagePullPolicy, deployment.Spec.Strategy.Type)));
    }

    /// <summary>The silo, gateway and metrics ports, as the tool itself parses the arguments.</summary>
    private static int[] PortsOf(string[] arguments, string role)
    {
        ParseResult parsed = InProcess.Parse([.. arguments]);
        Assert.Empty(parsed.Errors);
        Assert.Equal(
            ("silo", role, "0.0.0.0"), (parsed.CommandResult.Command.Name, parsed.GetValue<string>("--role"), parsed.GetValue<string>("--listen")));
        int[] ports = [parsed.GetValue<int>("--silo-port"), parsed.GetValue<int>("--gateway-port"), parsed.GetValue<int>("--metrics-port")];
        Assert.Contains($"\nEXPOSE {string.Join(' ', ports)}\n", Read("Dockerfile"), StringComparison.Ordinal);
        return ports;
    }

    private static void AssertKeepsWrites(string[] redis) =>
        Assert.Matches("--appendonly yes --appendfsync always .*--maxmemory-policy noeviction .*--requirepass .", string.Join(' ', redis));

    private static bool Selects(IDictionary<string, string>? labels, V1PodTemplateSpec pod) => labels?.All(pod.Metadata.Labels.Contains) ?? true;

    private static List<object> Manifests() =>
        [.. Texts(Yaml(Read("deploy/k8s/base/kustomization.yaml"))["resources"]).SelectMany(file => Load($"deploy/k8s/base/{file}"))];

    private static List<object> Load(string path) => KubernetesYaml.LoadAllFromString(Read(path), typeMap: null, strict: true);

    private static string Read(string path) => File.ReadAllText(Path.Combine(Repository.Root, path));

    private static string[] Texts(YamlNode list) => [.. ((YamlSequenceNode)list).Select(item => (string)item!)];

    private static YamlNode Yaml(string text)
    {
        var stream = new YamlStream();
        stream.Load(new StringReader(text));
        return stream.Documents[0].RootNode;
    }
}
