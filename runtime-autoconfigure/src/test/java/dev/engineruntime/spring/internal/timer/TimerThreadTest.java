package dev.engineruntime.spring.internal.timer;

import static dev.engineruntime.spring.fixture.App.eventually;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class TimerThreadTest {
    private final TimerThread timers = new TimerThread("timers-under-test");
    private final AtomicInteger calls = new AtomicInteger();

    @AfterEach
    void theThreadEndsWithItsLastTimer() {
        timers.cancelAll();
        eventually(() -> assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().equals("timers-under-test")));
    }

    @Test
    void aRepeatOutlastsWhatItThrowsAndThatIsLoggedOnce(CapturedOutput output) {
        timers.every(ofMillis(1), () -> {
            calls.incrementAndGet();
            throw new StackOverflowError("too deep");
        });

        eventually(() -> assertThat(calls).hasValueGreaterThan(3));
        assertThat(output).containsOnlyOnce("A task of timers-under-test failed");
    }

    @Test
    void aTaskThatFindsNoMemoryOrThreadIsTriedAgain() {
        CompletableFuture<Integer> succeededAt = new CompletableFuture<>();
        timers.after(Duration.ZERO, () -> {
            if (calls.incrementAndGet() < 3) {
                throw new OutOfMemoryError("unable to create native thread");
            }
            succeededAt.complete(calls.get());
        });

        assertThat(succeededAt).succeedsWithin(ofSeconds(60)).isEqualTo(3);
    }

    @Test
    void aRequestDuringACallIsNotLost() {
        AtomicReference<TimerThread.Timer> timer = new AtomicReference<>();
        timer.set(timers.onRequest(() -> {
            if (calls.incrementAndGet() == 1) {
                timer.get().runSoon();
            }
        }));

        timer.get().runSoon();

        eventually(() -> assertThat(calls).hasValue(2));
    }
}
