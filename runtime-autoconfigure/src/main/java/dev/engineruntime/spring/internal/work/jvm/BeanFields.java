package dev.engineruntime.spring.internal.work.jvm;

import dev.engineruntime.spring.internal.access.Mocks;
import dev.engineruntime.spring.internal.access.ObjectFields;
import dev.engineruntime.spring.internal.access.Pools;
import dev.engineruntime.spring.internal.threads.OwnCode;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.Timer;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.springframework.aop.SpringProxy;
import org.springframework.beans.factory.BeanFactory;

/**
 * One look through the fields of beans, and of the objects behind them, for threads, pools, timers and subscriptions. It
 * goes through own objects, the JDK's plain collections and one object of a library, and calls no method of any other.
 */
final class BeanFields {

    private static final int DEEPEST_PATH = 5;
    private static final int MOST_ELEMENTS = 64;
    private static final int MOST_OBJECTS_OF_A_BEAN = 500;
    /** Others may change when they are read, as a WeakHashMap does, or wrap a collection of the application. */
    private static final Pattern PLAIN_COLLECTION = Pattern.compile(
            "java\\.util\\.(Array\\w+|Arrays\\$.*|Immutable.*|(Linked)?Hash\\w+|LinkedList|EnumMap|TreeMap|Vector|concurrent\\.(Concurrent(Hash|Linked)|CopyOnWrite).*)");

    private final OwnCode ownCode;
    private final Set<Object> beans;
    private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    private final Set<Object> reported = Collections.newSetFromMap(new IdentityHashMap<>());
    private final List<Held> found = new ArrayList<>();
    private final Map<Class<?>, Boolean> plainness = new HashMap<>();

    /** Takes all singletons, by identity. A path ends at one, because each own bean gets a look of its own. */
    BeanFields(OwnCode ownCode, Set<Object> beans) {
        this.ownCode = ownCode;
        this.beans = beans;
    }

    static boolean isWorkItself(Object candidate) {
        return candidate instanceof Thread || candidate instanceof Timer || HeldSubscription.isOne(candidate);
    }

    /** Pools are given without their wrappers. */
    List<Held> found() {
        return found;
    }

    /** Returns whether the bean holds anything. */
    boolean lookThrough(String name, Object bean) {
        int before = found.size();
        Queue<Step> steps = new ArrayDeque<>(List.of(new Step(null, name, bean, bean.getClass(), 0, false, false)));
        for (int visited = 0; visited < MOST_OBJECTS_OF_A_BEAN && !steps.isEmpty(); visited++) {
            Step step = steps.remove();
            try {
                visit(name, step, steps);
            } catch (RuntimeException | LinkageError changedMeanwhile) {
                // The application may be changing a collection. The next look tries again.
            }
        }
        return found.size() > before;
    }

    private void visit(String bean, Step step, Queue<Step> steps) {
        Object value = step.value();
        Object work = Pools.isExecutor(value)
                ? Pools.behind(value)
                : isWorkItself(value) || HeldPool.isPeriodic(value) ? value : null;
        if (work != null && !Mocks.isMock(work) && reported.add(work)) {
            found.add(new Held(step.id(), bean, step.owner(), work, step.inCollection()));
        }
        boolean own = ownCode.includes(value.getClass().getName());
        if (value instanceof Object[] || ObjectFields.isOfTheJdk(value.getClass())) {
            addContents(step, steps);
        } else if (step.depth() < DEEPEST_PATH && (own || (work == null && !step.throughLibrary()))) {
            addFields(step, own, steps);
        }
    }

    private void addFields(Step step, boolean own, Queue<Step> steps) {
        Object owner = step.value();
        for (Field field : ObjectFields.of(owner.getClass())) {
            boolean wanted = !field.isSynthetic()
                    && (!Modifier.isStatic(field.getModifiers())
                            || ownCode.includes(field.getDeclaringClass().getName()));
            Object value = wanted ? ObjectFields.read(field, owner) : null;
            if (value != null && isNew(value)) {
                steps.add(new Step(
                        step,
                        field.getName(),
                        value,
                        own ? owner.getClass() : step.owner(),
                        step.depth() + 1,
                        step.throughLibrary() || !own,
                        step.inCollection()));
            }
        }
    }

    private void addContents(Step step, Queue<Step> steps) {
        Object value = step.value();
        boolean single = value instanceof AtomicReference || value instanceof Optional;
        Iterator<?> contents = contentsOf(value).iterator();
        for (int i = 0; i < MOST_ELEMENTS && contents.hasNext(); i++) {
            Object element = contents.next();
            if (element != null && isNew(element)) {
                steps.add(new Step(
                        step.from(),
                        step.name(),
                        element,
                        step.owner(),
                        step.depth(),
                        step.throughLibrary(),
                        step.inCollection() || !single));
            }
        }
    }

    private Iterable<?> contentsOf(Object container) {
        if (container instanceof AtomicReference<?> reference) {
            return Collections.singleton(reference.get());
        }
        if (container instanceof Optional<?> optional) {
            return optional.stream().toList();
        }
        if (container instanceof Object[] array) {
            return Arrays.asList(array);
        }
        Collection<?> all = container instanceof Map<?, ?> map && isPlain(map) ? map.values() : null;
        return all != null
                ? all
                : container instanceof Collection<?> elements && isPlain(elements) ? elements : List.of();
    }

    private boolean isPlain(Object collection) {
        return plainness.computeIfAbsent(
                collection.getClass(),
                type -> PLAIN_COLLECTION.matcher(type.getName()).matches());
    }

    private boolean isNew(Object value) {
        return !(value instanceof String
                        || value instanceof Number
                        || value instanceof Class
                        || value instanceof Logger)
                && !(value instanceof SpringProxy || value instanceof BeanFactory || value instanceof ClassLoader)
                && !value.getClass().isSynthetic()
                && !beans.contains(value)
                && seen.add(value);
    }

    /** An object that is yet to be looked at, and the way to it. */
    private record Step(
            @Nullable Step from,
            String name,
            Object value,
            Class<?> owner,
            int depth,
            boolean throughLibrary,
            boolean inCollection) {

        String id() {
            return from == null ? name : from.id() + "-" + name;
        }
    }
}
