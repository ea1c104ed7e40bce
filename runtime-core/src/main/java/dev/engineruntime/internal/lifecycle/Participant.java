package dev.engineruntime.internal.lifecycle;

import dev.engineruntime.DrainParticipant;
import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.host.HostedParticipant;
import dev.engineruntime.internal.host.HostedParticipant.Kind;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.internal.text.Throwables;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** One participant as decisions see it. Its calls run off the loop, one at a time and in the order they were asked for. */
final class Participant {

    /** The count of a participant whose {@code inFlight} has thrown. */
    static final int UNKNOWN = -1;

    private final Kernel kernel;
    private final String work;
    private final Kind kind;
    private final DrainParticipant code;
    private final Runnable answered;
    private final Queue<Call> calls = new ArrayDeque<>();
    private @Nullable Job running;
    private long busySince;
    private boolean announced;
    private boolean refusing;

    /** Runs {@code answered} whenever one of the participant's calls has ended. */
    Participant(Kernel kernel, String name, DrainParticipant code, Runnable answered) {
        this.kernel = kernel;
        this.work = code instanceof HostedParticipant hosted ? hosted.work() : Text.oneLine(name);
        this.kind = code instanceof HostedParticipant hosted ? hosted.kind() : Kind.GENERAL;
        this.code = code;
        this.answered = answered;
    }

    String work() {
        return work;
    }

    Kind kind() {
        return kind;
    }

    DrainParticipant code() {
        return code;
    }

    /** How much of its work there is, in words. An application's participant has only a bean name to go by. */
    String describe(int count) {
        return code instanceof HostedParticipant ? count + " " + work : count + " of '" + work + "'";
    }

    boolean isBusy() {
        return !calls.isEmpty();
    }

    long busySince() {
        return busySince;
    }

    String presentCall() {
        return calls.element().name;
    }

    void announce() {
        if (!announced) {
            announced = true;
            ask("announce", code::announce, failed -> {});
        }
    }

    void refuse() {
        if (!refusing) {
            refusing = true;
            ask("refuse", code::refuse, failed -> {});
        }
    }

    void resume() {
        if (announced) {
            announced = false;
            refusing = false;
            ask("resume", code::resume, failed -> {});
        }
    }

    void count(IntConsumer counted) {
        AtomicInteger count = new AtomicInteger();
        ask(
                "inFlight",
                () -> count.set(Math.max(0, code.inFlight())),
                failed -> counted.accept(failed ? UNKNOWN : count.get()));
    }

    void end() {
        if (code instanceof HostedParticipant hosted) {
            ask("end", hosted::end, failed -> {});
        }
    }

    void beforeModulesStop() {
        if (code instanceof HostedParticipant hosted) {
            AtomicReference<@Nullable String> notice = new AtomicReference<>();
            ask("beforeModulesStop", () -> notice.set(hosted.beforeModulesStop()), failed -> {
                String text = notice.get();
                if (text != null) {
                    kernel.journal().note(EventType.DRAIN_TIMED_OUT, text).field("participant", work);
                }
            });
        }
    }

    void interrupt() {
        if (running != null) {
            kernel.jobs().interrupt(running);
        }
    }

    private void ask(String name, Job.Body body, Outcome outcome) {
        calls.add(new Call(name, body, outcome));
        if (running == null) {
            busySince = kernel.loop().now();
            startNext();
        }
    }

    private void startNext() {
        Call call = calls.peek();
        running = call == null
                ? null
                : kernel.jobs().add(new Job(Job.Kind.CLEAN_UP, "engine-drain-" + call.name, null, call.body, call));
    }

    private interface Outcome {
        void ended(boolean failed);
    }

    private final class Call implements Job.Report {

        private final String name;
        private final Job.Body body;
        private final Outcome outcome;
        private @Nullable Throwable thrown;
        private @Nullable String message;
        private boolean interrupted;

        Call(String name, Job.Body body, Outcome outcome) {
            this.name = name;
            this.body = body;
            this.outcome = outcome;
        }

        @Override
        public void prepare(Job job, @Nullable Throwable failure) {
            thrown = failure;
            interrupted = job.wasInterrupted();
            message = failure == null ? null : Text.message(Throwables.describe(failure));
        }

        @Override
        public void handOver() {
            kernel.loop().post(this::ended);
        }

        private void ended() {
            // The drain has already said that it gave up on a call that it interrupted.
            if (thrown != null && !interrupted) {
                kernel.journal()
                        .note(EventType.DRAIN_PARTICIPANT_FAILED, "Drain participant '" + work + "' failed in " + name)
                        .field("participant", work)
                        .detail(message)
                        .stack(thrown);
            }
            calls.remove();
            startNext();
            outcome.ended(thrown != null);
            answered.run();
        }
    }
}
