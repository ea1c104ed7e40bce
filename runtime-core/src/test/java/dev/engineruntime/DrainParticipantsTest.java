package dev.engineruntime;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.HostedParticipant;
import dev.engineruntime.internal.host.HostedParticipant.Kind;
import dev.engineruntime.internal.host.ModuleDeclaration;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.host.ModuleSource;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DrainParticipantsTest extends RuntimeFixture {

    private final Map<String, DrainParticipant> participants = new LinkedHashMap<>();
    private Duration delay = ofSeconds(5);
    private HostedEngine engine;

    @Test
    void aDrainAnnouncesWaitsRefusesAndCountsAndAStartResumes() {
        Work work = enrol("jobs", new Work());
        work.inFlight = 2;
        host(clock, null, null);
        assertThat(trace()).isEqualTo("+a");

        CompletableFuture<Void> restarted = begin(runtime::restart);
        seconds(7);
        assertThat(draining())
                .contains("participant=jobs, count=2, setting=engine.drain.request-timeout", "gaveUp=false");
        work.inFlight = 0;
        clock.advance(ofMillis(10));
        restarted.join();

        assertThat(trace()).isEqualTo("announce [5s] refuse [2.01s] -a +a resume");
        assertThat(messages()).contains("Waiting for 2 of 'jobs' in flight");
        assertThat(draining()).isEqualTo("[]");
    }

    @Test
    void theTimeoutsAllBeginWhenTheDelayEnds() {
        Own streams = enrol("streams", new Own("streams", Kind.STREAMS));
        enrol("tasks", new Own("tasks", Kind.TASKS)).inFlight = 3;
        streams.inFlight = 1;
        host(clock, ofSeconds(2), ofSeconds(12));
        engine.gate().enter();
        trace();

        begin(runtime::stop);
        seconds(20);

        assertThat(trace()).isEqualTo("[7s] end streams [10s] -a");
        assertThat(messages())
                .containsSubsequence(
                        "Ending 1 streams after engine.drain.stream-timeout",
                        "1 requests were still in flight after engine.drain.request-timeout",
                        "3 tasks were still in flight after engine.drain.task-timeout");
        assertThat(engine.reports().diagnostics().map().get("worstCaseShutdown"))
                .hasToString("PT27S");
        assertThat(draining())
                .contains("participant=requests, count=1", "participant=tasks, count=3")
                .doesNotContain("gaveUp=false");
    }

    @ParameterizedTest
    @ValueSource(strings = {"announce", "refuse", "inFlight", "resume"})
    void oneThatThrowsIsLoggedAndDelaysNobody(String call) {
        enrol("faulty", new Faulty(call, () -> {
            throw new AssertionError("password=hunter2");
        }));
        enrol("sound", new Work());
        host(clock, null, null);
        trace();

        CompletableFuture<Void> restarted = begin(runtime::restart);
        seconds(5);
        restarted.join();

        assertThat(trace()).isEqualTo("announce [5s] refuse -a +a resume");
        assertThat(messages().filter(message -> message.contains("faulty")))
                .singleElement()
                .asString()
                .startsWith("Drain participant 'faulty' failed in " + call)
                .doesNotContain("hunter2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"announce", "refuse", "inFlight"})
    void oneThatHangsIsInterruptedAtItsTimeoutAndTheOthersKeepTheirTimes(String call) {
        CompletableFuture<Void> interrupted = new CompletableFuture<>();
        enrol("faulty", new Faulty(call, () -> {
            assertThatThrownBy(this::hang).isInstanceOf(InterruptedException.class);
            interrupted.complete(null);
        }));
        enrol("sound", new Work());
        host(clock, null, null);
        trace();

        begin(runtime::stop);
        seconds(16);

        assertThat(trace()).isEqualTo("announce [5s] refuse [10s] -a");
        interrupted.join();
        assertThat(messages())
                .contains("Drain participant 'faulty' had not returned from " + call
                        + " after engine.drain.request-timeout");
    }

    @Test
    void workThatPassesFromOneToAnotherBetweenTheirCountsIsNotMissed() {
        CountDownLatch receiverCounted = new CountDownLatch(1);
        Work receiver = enrol("receiver", new Work() {
            @Override
            public int inFlight() {
                int count = super.inFlight();
                receiverCounted.countDown();
                return count;
            }
        });
        enrol("sender", new Faulty("inFlight", () -> {
            Awaitility.await().pollInterval(ofMillis(1)).until(() -> receiverCounted.getCount() == 0);
            receiver.inFlight = 1;
        }));
        host(clock, null, null);
        begin(runtime::stop);
        seconds(5);
        Awaitility.await().until(() -> draining().contains("participant=receiver, count=1"));
        assertThat(state("a")).isEqualTo(ModuleState.RUNNING);
    }

    @Test
    void aPauseTellsThemWithoutWaiting() {
        enrol("jobs", new Work()).inFlight = 1;
        host(clock, null, null);
        trace();
        engine.pause();
        assertThat(trace().split(" ")).containsExactlyInAnyOrder("announce", "refuse", "-a");
        engine.resume();
        assertThat(trace()).isEqualTo("+a resume");
    }

    @Test
    void aBrokenEngineStillTakesThemThroughTheDrain() {
        Work work = enrol("jobs", new Work());
        work.inFlight = 1;
        try (TrappedClock trapped = new TrappedClock()) {
            delay = ofMillis(50);
            host(trapped, null, null);
            trace();
            trapped.throwAtNextReader();
            catchThrowable(runtime::start);
            Awaitility.await().until(() -> !runtime.status().live());

            CompletableFuture<Void> closed = async(runtime::close);
            Awaitility.await().until(() -> work.counted.get() > 3);
            assertThat(trace()).isEqualTo("announce refuse");
            work.inFlight = 0;
            closed.join();
            assertThat(trace()).isEqualTo("-a");
        }
    }

    private void host(EngineClock source, Duration streams, Duration tasks) {
        engine = HostedEngine.create(setup -> {
            setup.clock(source);
            setup.drainDelay(delay);
            setup.requestTimeout(ofSeconds(10));
            setup.participantTimeouts(ofSeconds(10), streams, tasks);
        });
        runtime = engine.runtime();
        engine.install(
                List.of(new ModuleDeclaration(
                        "a",
                        ModuleKind.DECLARED,
                        ModuleSource.of(module("a")),
                        0,
                        options -> {},
                        List.of(),
                        List.of())),
                List.of());
        engine.drainWith(participants, Map::of);
        runtime.start();
    }

    private <T extends DrainParticipant> T enrol(String name, T participant) {
        participants.put(name, participant);
        return participant;
    }

    private String draining() {
        return engine.reports().diagnostics().map().get("draining").toString();
    }

    private Stream<String> messages() {
        return runtime.timeline().stream().map(EngineEvent::message);
    }

    private class Work implements DrainParticipant {

        final AtomicInteger counted = new AtomicInteger();
        volatile int inFlight;

        @Override
        public void announce() {
            record("announce");
        }

        @Override
        public void refuse() {
            record("refuse");
        }

        @Override
        public int inFlight() {
            counted.incrementAndGet();
            return inFlight;
        }

        @Override
        public void resume() {
            record("resume");
        }
    }

    private final class Own implements HostedParticipant {

        private final String work;
        private final Kind kind;
        volatile int inFlight;

        Own(String work, Kind kind) {
            this.work = work;
            this.kind = kind;
        }

        @Override
        public String work() {
            return work;
        }

        @Override
        public Kind kind() {
            return kind;
        }

        @Override
        public int inFlight() {
            return inFlight;
        }

        @Override
        public void end() {
            if (kind == Kind.STREAMS) {
                record("end " + work);
                inFlight = 0;
            }
        }
    }

    private record Faulty(String call, Runnable fault) implements DrainParticipant {

        @Override
        public void announce() {
            enter("announce");
        }

        @Override
        public void refuse() {
            enter("refuse");
        }

        @Override
        public int inFlight() {
            enter("inFlight");
            return 0;
        }

        @Override
        public void resume() {
            enter("resume");
        }

        private void enter(String name) {
            if (name.equals(call)) {
                fault.run();
            }
        }
    }
}
