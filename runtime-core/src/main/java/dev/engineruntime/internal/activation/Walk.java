package dev.engineruntime.internal.activation;

import dev.engineruntime.internal.loop.DecisionLoop;
import dev.engineruntime.internal.model.Slot;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Visits items one after another, or each as soon as those before it are done. A visit ends by running its callback. */
public final class Walk<T> {

    private final DecisionLoop loop;
    private final BiConsumer<T, Runnable> visit;
    private final Consumer<T> releaseSuccessors;
    private Runnable over;
    private int visiting;
    private boolean halted;

    private Walk(DecisionLoop loop, BiConsumer<T, Runnable> visit, Runnable over, BiConsumer<Walk<T>, T> successors) {
        this.loop = loop;
        this.visit = visit;
        this.over = over;
        this.releaseSuccessors = done -> successors.accept(this, done);
    }

    public static <T> Walk<T> inOrder(DecisionLoop loop, List<T> items, BiConsumer<T, Runnable> visit, Runnable over) {
        Iterator<T> rest = items.iterator();
        Walk<T> walk = new Walk<>(loop, visit, over, (self, done) -> {
            if (rest.hasNext()) {
                self.enter(rest.next());
            }
        });
        return walk.begin(rest.hasNext() ? List.of(rest.next()) : List.of());
    }

    /** Visits all modules, dependencies first or last, as concurrently as the settings allow. */
    public static Walk<Slot> allModules(
            Kernel kernel, boolean reverse, BiConsumer<Slot, Runnable> visit, Runnable over) {
        List<Slot> slots = new ArrayList<>(kernel.topology().slots());
        if (reverse) {
            Collections.reverse(slots);
        }
        if (!kernel.settings().concurrent()) {
            return inOrder(kernel.loop(), slots, visit, over);
        }
        RoleGraph graph = new RoleGraph(slots, reverse);
        Walk<Slot> walk = new Walk<>(kernel.loop(), visit, over, (self, done) -> graph.done(done, self::enter));
        return walk.begin(slots.stream().filter(graph::isFree).toList());
    }

    /** Begins no more visits, and ends when those under way have. */
    public void halt() {
        halted = true;
    }

    /** Begins no more visits, and never ends. */
    public void cancel() {
        halted = true;
        over = () -> {};
    }

    private Walk<T> begin(List<T> first) {
        visiting++;
        first.forEach(this::enter);
        loop.next(this::leave);
        return this;
    }

    private void enter(T item) {
        visiting++;
        loop.next(() -> {
            if (halted) {
                leave();
            } else {
                visit.accept(item, () -> done(item));
            }
        });
    }

    private void done(T item) {
        releaseSuccessors.accept(item);
        leave();
    }

    private void leave() {
        if (--visiting == 0) {
            over.run();
        }
    }
}
