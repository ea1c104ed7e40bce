package dev.engineruntime.drain;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.DrainParticipant;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class BudgetIT extends DrainFixture {

    private static final String PHASE = "spring.lifecycle.timeout-per-shutdown-phase";

    @Test
    void aShutdownInWhichEverythingHangsTakesNoLongerThanTheSumAndMoreThanTheEnginesOwnWorstCase() throws Exception {
        sources.addAll(List.of(Http2IT.Routes.class, TasksIT.Receipts.class));
        beans.put("hanging", new DrainParticipant() {
            @Override
            public void announce() {
                work.release.join();
            }
        });
        work.onStop = work.release::join;
        start(
                Stack.TOMCAT,
                "engine.drain.delay=200ms",
                "engine.drain.request-timeout=500ms",
                "engine.drain.task-timeout=1s",
                "engine.defaults.stop-timeout=500ms",
                PHASE + "=1s",
                "spring.task.execution.shutdown.await-termination=false");
        get("/slow");
        context.getBean(TasksIT.Receipts.class).send();
        work.awaitBegun(2);
        assertThat(budget().entrySet().stream().map(Object::toString))
                .containsExactly(
                        "engine.drain.delay=PT0.2S",
                        "engine.drain.task-timeout=PT1S",
                        "last calls of the drain=PT1S",
                        "stop-timeout of the modules=PT0.5S",
                        PHASE + " (webServerGracefulShutdown)=PT1S",
                        PHASE + " (applicationTaskExecutor)=PT1S");
        assertThat(diagnostics().get("worstCaseShutdown").asString()).isEqualTo("PT1.7S");

        long began = System.nanoTime();
        soon(beginClose());

        assertThat(Duration.ofNanos(System.nanoTime() - began)).isGreaterThan(ofMillis(3700));
        assertThat(diagnostics()
                        .get("draining")
                        .valueStream()
                        .map(wait -> wait.get("participant").asString()))
                .containsExactlyInAnyOrder("requests", "hanging", "tasks");
    }

    @Test
    void stepsThatCannotWaitAreLeftOutAndAnExecutorsOwnWaitIsIn() {
        beans.remove("store");
        start(
                Stack.TOMCAT,
                "server.shutdown=immediate",
                "spring.task.execution.shutdown.await-termination=true",
                "spring.task.execution.shutdown.await-termination-period=7s");
        assertThat(budget().entrySet().stream().map(Object::toString))
                .containsExactly(
                        "last calls of the drain=PT1S", "await-termination-period (applicationTaskExecutor)=PT7S");
    }
}
