package dev.engineruntime.spring.internal.work.jvm;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.internal.text.Throwables;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.threads.StackReader;
import dev.engineruntime.spring.internal.threads.ThreadDeaths;
import dev.engineruntime.spring.internal.watch.StopWitness;
import java.nio.channels.ClosedByInterruptException;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The thread in a field, the threads in a collection, or those that began in one method and that no field holds. */
final class HeldThreads extends Tracked {

    static final String KIND = "thread";

    private final Casualties casualties = new Casualties();
    private final String description;

    @GuardedBy("this")
    private final IdentityHashMap<Thread, Member> members = new IdentityHashMap<>();

    @GuardedBy("this")
    private @Nullable WorkCondition lastEnd;

    HeldThreads(String id, String description) {
        super(id, KIND);
        this.description = description;
    }

    @Override
    synchronized boolean follow(List<Held> present, Look look) {
        if (look.atStartup()) {
            casualties.startupReached();
        }
        IdentityHashMap<Thread, Held> now = new IdentityHashMap<>();
        present.forEach(held -> now.put((Thread) held.object(), held));
        // Deaths come first, so that a new thread can take the place of one.
        members.forEach((thread, member) -> account(thread, member, now.get(thread), look));
        members.keySet().removeIf(thread -> !now.containsKey(thread));
        for (Held held : present) {
            Thread thread = (Thread) held.object();
            Member member = members.computeIfAbsent(thread, unused -> new Member(casualties.arrived(look.atStartup())));
            member.role.essential |= look.atStartup();
            member.hooked |= ThreadDeaths.follow(thread);
            account(thread, member, held, look);
        }
        return !members.isEmpty() || lastEnd != null;
    }

    @Override
    public String description() {
        return description;
    }

    @Override
    public synchronized Collection<Long> threadIds() {
        return members.keySet().stream().map(Thread::getId).toList();
    }

    @Override
    public Long failures() {
        return casualties.count();
    }

    @Override
    public synchronized WorkCondition condition() {
        Throwable cause = casualties.unreplaced();
        if (cause != null) {
            return WorkCondition.dead("An exception has ended its thread", cause);
        }
        // One that has ended since the search counts as running until the next, which finds out why.
        if (members.entrySet().stream()
                .anyMatch(one -> !one.getValue().ended && one.getKey().getState() != Thread.State.NEW)) {
            return WorkCondition.ok();
        }
        return lastEnd != null
                ? lastEnd
                : WorkCondition.off(members.isEmpty() ? "It has no thread" : "Its thread has not been started");
    }

    /** Another method of the same class has started a thread, as a reconnect does. */
    synchronized void mayHaveBeenReplaced() {
        if (casualties.closeGap()) {
            lastEnd = WorkCondition.off("An exception has ended its thread, and its class has started another");
        }
    }

    private synchronized void account(Thread thread, Member member, @Nullable Held held, Look look) {
        boolean terminated = thread.getState() == Thread.State.TERMINATED;
        Throwable cause = ThreadDeaths.causeOf(thread);
        if (member.ended || (cause == null && !terminated)) {
            return;
        }
        member.ended = true;
        // A pool's thread that a field has noted is passed over while it lives, and so is first met here.
        boolean died = cause != null && (member.hooked || !StackReader.isOfAPool(cause.getStackTrace()));
        boolean askedToEnd = cause != null && !look.mustRun() && isFromAnInterrupt(cause);
        casualties.ended(
                member.role,
                died && !askedToEnd ? cause : null,
                look.mustRun() || (held != null && !held.inCollection()));
        if (died) {
            lastEnd = WorkCondition.off(
                    askedToEnd
                            ? "An interrupt has ended its thread"
                            : "An exception has ended a thread that was made after the start");
        } else if (member.hooked || ThreadDeaths.isTheDefault()) {
            lastEnd = WorkCondition.off("Its thread has returned");
        } else {
            lastEnd = StopWitness.unexplained("Its thread has ended");
        }
    }

    // Many loops are stopped with an interrupt, which they rethrow inside an unchecked exception.
    private static boolean isFromAnInterrupt(Throwable cause) {
        return Throwables.chain(cause).stream()
                .anyMatch(link -> link instanceof InterruptedException || link instanceof ClosedByInterruptException);
    }

    private static final class Member {
        final Casualties.Member role;
        /** Whether its death is sure to be heard of. */
        boolean hooked;

        boolean ended;

        Member(Casualties.Member role) {
            this.role = role;
        }
    }
}
