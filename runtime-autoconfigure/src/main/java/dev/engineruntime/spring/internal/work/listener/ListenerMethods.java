package dev.engineruntime.spring.internal.work.listener;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.spring.internal.access.ExistingBeans;
import java.lang.annotation.Annotation;
import java.lang.annotation.Repeatable;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Finds the annotated method behind a listener container, which has no getter for it. Beans are searched once. */
public final class ListenerMethods<A extends Annotation> {

    private final ConfigurableListableBeanFactory beans;
    private final Class<A> annotation;
    private final Function<A, String> ids;
    private final Function<A, String[]> destinations;

    @GuardedBy("this")
    private @Nullable List<Declared> declared;

    public ListenerMethods(
            ConfigurableListableBeanFactory beans,
            Class<A> annotation,
            Function<A, String> ids,
            Function<A, String[]> destinations) {
        this.beans = beans;
        this.annotation = annotation;
        this.ids = ids;
        this.destinations = destinations;
    }

    /** Such as {@code Orders.place on orders, returns}, or only the destinations where no one method fits. */
    public String describe(String id, List<String> read) {
        List<Declared> all = declared();
        List<Declared> fitting = all.stream().filter(one -> one.id().equals(id)).toList();
        if (fitting.isEmpty()) {
            fitting = all.stream()
                    .filter(one -> one.id().isEmpty() || one.id().contains("#{"))
                    .filter(one -> one.destinations().equals(read))
                    .toList();
        }
        return (fitting.size() == 1 ? fitting.get(0).method() + " on " : "") + String.join(", ", read);
    }

    private synchronized List<Declared> declared() {
        if (declared == null) {
            List<Declared> found = new ArrayList<>();
            for (String name : beans.getSingletonNames()) {
                Object bean = beans.containsSingleton(name) ? beans.getSingleton(name) : null;
                Object target = ExistingBeans.targetOf(bean);
                Class<?> type = target == null ? null : ClassUtils.getUserClass(target);
                if (type != null && !type.getName().startsWith("org.springframework.")) {
                    addMethodsOf(type, found);
                }
            }
            declared = found;
        }
        return declared;
    }

    private void addMethodsOf(Class<?> type, List<Declared> found) {
        try {
            for (Method method :
                    ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS)) {
                for (A given : annotationsOn(method)) {
                    found.add(new Declared(
                            type.getSimpleName() + "." + method.getName(),
                            resolved(ids.apply(given)),
                            Stream.of(destinations.apply(given))
                                    .map(this::resolved)
                                    .toList()));
                }
            }
        } catch (IllegalStateException | IllegalArgumentException | LinkageError unreadable) {
            // Its listeners are described by their destinations alone.
        }
    }

    private Set<A> annotationsOn(Method method) {
        return annotation.isAnnotationPresent(Repeatable.class)
                ? AnnotatedElementUtils.findMergedRepeatableAnnotations(method, annotation)
                : AnnotatedElementUtils.findAllMergedAnnotations(method, annotation);
    }

    private String resolved(String text) {
        return String.valueOf(beans.resolveEmbeddedValue(text));
    }

    private record Declared(String method, String id, List<String> destinations) {}
}
