package dev.engineruntime.spring.internal.signals;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.EngineEvent;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.Escalation;
import dev.engineruntime.internal.host.LastResortCall;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.spring.internal.threads.LiveThreads;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CodingErrorAction;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Leaves the reason for the end of the process where {@code kubectl describe pod} shows it. */
final class TerminationLog implements Consumer<EngineEvent> {

    private static final Logger log = LoggerFactory.getLogger(EngineRuntime.class);
    // Kubernetes keeps no more of a termination message.
    private static final int MOST_BYTES = 4096;

    private final File file;
    private final boolean chosen;

    @GuardedBy("this")
    private final List<String> givenUp = new ArrayList<>();

    @GuardedBy("this")
    private String failure = "";

    @GuardedBy("this")
    private String breakdown = "";

    @GuardedBy("this")
    private String lastResort = "";

    @GuardedBy("this")
    private String stop = "";

    @GuardedBy("this")
    private String written = "";

    @GuardedBy("this")
    private @Nullable Instant stoppingAt;

    TerminationLog(@Nullable String configured) {
        this.file = new File(requireNonNullElse(configured, "/dev/termination-log"));
        this.chosen = configured != null;
    }

    boolean isWanted() {
        return chosen || file.exists();
    }

    @Override
    public synchronized void accept(EngineEvent event) {
        switch (event.type()) {
            case "runtime_failed" -> {
                // What goes wrong in the shutdown is seldom why there was one.
                if (failure.isEmpty() || !"stop".equals(event.details().get("phase"))) {
                    failure = event.message();
                }
            }
            case "escalated" -> {
                if (Escalation.SHUTDOWN.name().equals(event.details().get("escalation"))) {
                    failure = event.message();
                }
            }
            // A failure that was overcome must not pass for the reason of a later, ordinary exit.
            case "runtime_started", "runtime_recovered" -> {
                failure = "";
                stoppingAt = null;
            }
            case "runtime_stopping" -> {
                stoppingAt = event.at();
                givenUp.clear();
            }
            case "drain_timed_out" -> givenUp.add(event.message());
            case "runtime_stopped" -> stop = describeStop(event.at());
            default -> {}
        }
        update();
    }

    /** Records why the engine itself is broken or stalled. The reason is empty once it works again. */
    synchronized void breakdownChanged(String reason) {
        // A shutdown that breaks down is not why there was one.
        breakdown = stoppingAt != null && !failure.isEmpty() && breakdown.isEmpty() ? "" : reason;
        update();
    }

    /** Records the last resort's request for a new process, or clears it for {@code null}. */
    synchronized void lastResortChanged(@Nullable LastResortCall call) {
        lastResort = call == null ? "" : call.summary() + ": " + call.detail();
        update();
    }

    // Kubernetes takes the exit code after a signal for an error, and would fill an empty message with the log. Where
    // the application ends for a reason of its own, that log is what explains it.

    @GuardedBy("this")
    private synchronized String describeStop(Instant at) {
        String signal = Stream.of("SIGTERM", "SIGINT", "SIGHUP")
                .filter(TerminationLog::isBeingHandled)
                .findFirst()
                .orElse(null);
        if (signal == null || stoppingAt == null) {
            return "";
        }
        Duration took =
                Duration.ofMillis(Math.max(0, Duration.between(stoppingAt, at).toMillis()));
        return "The runtime drained and stopped in " + Text.duration(took) + ", on " + signal + "."
                + (givenUp.isEmpty() ? "" : " " + String.join(". ", givenUp) + ".");
    }

    // The JVM runs its shutdown from a thread that is named for the signal.
    private static boolean isBeingHandled(String signal) {
        return LiveThreads.all().anyMatch(thread -> thread.getName().equals(signal + " handler"));
    }

    private synchronized void update() {
        String message = Text.oneLine(Stream.of(lastResort, breakdown, failure, stop)
                .filter(text -> !text.isEmpty())
                .findFirst()
                .orElse(""));
        if (!message.equals(written)) {
            write(message);
            written = message;
        }
    }

    private void write(String message) {
        ByteBuffer bytes = ByteBuffer.allocate(MOST_BYTES);
        UTF_8.newEncoder().onMalformedInput(CodingErrorAction.REPLACE).encode(CharBuffer.wrap(message), bytes, true);
        try (OutputStream out = new FileOutputStream(file)) {
            out.write(bytes.array(), 0, bytes.position());
        } catch (IOException unwritable) {
            log.warn("Cannot write the termination log: {}", unwritable.getMessage());
        }
    }
}
