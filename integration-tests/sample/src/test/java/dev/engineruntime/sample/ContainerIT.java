package dev.engineruntime.sample;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.dockerjava.api.command.InspectContainerResponse;
import com.github.dockerjava.api.model.Bind;
import com.github.dockerjava.api.model.ExposedPort;
import com.github.dockerjava.api.model.PortBinding;
import com.github.dockerjava.api.model.Ports;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.wait.strategy.Wait;
import org.testcontainers.images.builder.Transferable;
import org.testcontainers.utility.MountableFile;

/** The sample as process 1 of a container, probed over HTTP as the kubelet does. */
class ContainerIT {

    private static final String TERMINATION_LOG = "/tmp/termination-log";

    private int port;
    private Client client;

    @BeforeEach
    void needsDocker() throws IOException {
        Tools.skipUnless(
                DockerClientFactory.instance().isDockerAvailable(),
                "no Docker engine is running, so the container tests cannot");
        port = Tools.freePort();
        client = new Client(port);
    }

    @Test
    void itWarmsUpAndDockerStopDrainsItWithinTheGracePeriod() throws Exception {
        try (GenericContainer<?> container = sample("--engine.drain.delay=5s")) {
            container.start();
            Tools.eventually(() -> assertThat(client.text("/health/ready")).contains("\"DOWN\"", "startup-warmup"));
            assertThat(client.status("/health/live")).isEqualTo(200);
            client.awaitReady();

            CompletableFuture<Void> stopped = CompletableFuture.runAsync(() -> container
                    .getDockerClient()
                    .stopContainerCmd(container.getContainerId())
                    .withTimeout(30)
                    .exec());
            Tools.eventually(() -> assertThat(client.status("/health/ready")).isEqualTo(503));
            client.order();
            stopped.join();
            assertThat(stateOf(container).getExitCodeLong())
                    .as("SIGTERM's code, not SIGKILL's")
                    .isEqualTo(143);
            assertThat(container.getLogs()).contains("The runtime stopped");
        }
    }

    @Test
    void aFailFastStartExitsNonZeroAndLeavesItsTerminationMessage() {
        try (GenericContainer<?> container = sample(
                "--demo.faults=payments-down",
                "--engine.modules.payment-client.required=true",
                "--engine.termination-log=" + TERMINATION_LOG)) {
            container.withCopyToContainer(Transferable.of(""), TERMINATION_LOG).start();
            Tools.eventually(() -> assertThat(stateOf(container).getRunning()).isFalse());
            assertThat(stateOf(container).getExitCodeLong()).isOne();
            String message = container.copyFileFromContainer(
                    TERMINATION_LOG, stream -> new String(stream.readAllBytes(), UTF_8));
            assertThat(message)
                    .contains("'paymentClient' failed in phase start", "The payment provider refused the connection");
        }
    }

    @Test
    void aContainerThatIsSupervisedAsAProcessIsKilledAndComesBack() throws Exception {
        String docker = Tools.require("docker");
        try (GenericContainer<?> backend =
                sample("--engine.failure-policy.startup-readiness-delay=0", "--engine.drain.delay=0")) {
            backend.start();
            String id = backend.getContainerId();
            Tools.run(docker, "kill", id);
            String key = "engine.modules.backend.";
            try (Sample supervisor = new Sample(
                    key + "process.command=" + docker + ",start,-a," + id,
                    key + "process.stop-command=" + docker + ",stop," + id,
                    key + "check.url=http://127.0.0.1:" + port + "/health/ready",
                    key + "stop-timeout=30s")) {
                supervisor.client.awaitState("backend", "RUNNING");
                Tools.run(docker, "kill", id);
                Tools.eventually(
                        () -> assertThat(supervisor.client.at("/engine/modules/backend", "/lastFailure/message"))
                                .contains("exited with code 137"));
                supervisor.client.awaitState("backend", "RUNNING");
                client.order();

                supervisor.sigterm();
                supervisor.awaitExit();
                assertThat(stateOf(backend).getExitCodeLong()).isEqualTo(143);
            }
        }
    }

    @Test
    void aContainerThatIsKilledAndReplacedOnTheSameVolumeSaysHowTheLastOneEnded() throws Exception {
        String docker = Tools.require("docker");
        String volume = Tools.run(docker, "volume", "create").trim();
        try (GenericContainer<?> first = recordingOn(volume);
                GenericContainer<?> second = recordingOn(volume)) {
            first.start();
            client.awaitReady();
            client.crashTheRelay(2);
            Tools.run(docker, "kill", first.getContainerId());
            first.stop();

            second.start();
            Tools.eventually(() -> assertThat(client.at("/engine/runtime-story", "/previousRuns/0/end"))
                    .isEqualTo("killed"));
            assertThat(client.at("/engine/runtime-story", "/previousRuns/0/lastFailure/message"))
                    .isEqualTo("The warehouse refused the connection");
        } finally {
            Tools.run(docker, "volume", "rm", volume);
        }
    }

    private GenericContainer<?> recordingOn(String volume) {
        return sample("--engine.story.directory=/story", "--engine.failure-policy.startup-readiness-delay=0")
                .withCreateContainerCmdModifier(
                        create -> create.getHostConfig().withBinds(Bind.parse(volume + ":/story")));
    }

    @SuppressWarnings("resource")
    private GenericContainer<?> sample(String... arguments) {
        Stream<String> command = Stream.of(
                "java",
                "-XX:TieredStopAtLevel=1",
                "-jar",
                "/sample.jar",
                "--server.address=0.0.0.0",
                "--spring.profiles.active=demo");
        ExposedPort http = ExposedPort.tcp(8080);
        // A fixed port on loopback, which stays the same when the container is started again.
        return new GenericContainer<>(System.getProperty("jre.image", "eclipse-temurin:17-jre"))
                .withCopyFileToContainer(MountableFile.forHostPath(Sample.JAR), "/sample.jar")
                .withCommand(Stream.concat(command, Stream.of(arguments)).toArray(String[]::new))
                .withCreateContainerCmdModifier(create -> create.withExposedPorts(http)
                        .getHostConfig()
                        .withPortBindings(new PortBinding(Ports.Binding.bindIpAndPort("127.0.0.1", port), http)))
                .waitingFor(Wait.forLogMessage(".*Starting SampleApplication.*", 1));
    }

    private static InspectContainerResponse.ContainerState stateOf(GenericContainer<?> container) {
        return container.getCurrentContainerInfo().getState();
    }
}
