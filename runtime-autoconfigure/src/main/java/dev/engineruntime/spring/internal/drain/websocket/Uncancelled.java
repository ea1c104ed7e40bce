package dev.engineruntime.spring.internal.drain.websocket;

import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/** Ignores a cancel while a condition holds: the source runs on to its end, and what it emits is discarded. */
final class Uncancelled<T> implements CoreSubscriber<T>, Subscription {

    private final CoreSubscriber<? super T> subscriber;
    private final BooleanSupplier condition;
    private final Consumer<T> discard;
    private Subscription source = Operators.emptySubscription();
    private volatile boolean detached;

    private Uncancelled(CoreSubscriber<? super T> subscriber, BooleanSupplier condition, Consumer<T> discard) {
        this.subscriber = subscriber;
        this.condition = condition;
        this.discard = discard;
    }

    static <T> Flux<T> when(BooleanSupplier condition, Flux<T> source, Consumer<T> discard) {
        return new Flux<>() {
            @Override
            public void subscribe(CoreSubscriber<? super T> subscriber) {
                source.subscribe(new Uncancelled<>(subscriber, condition, discard));
            }
        };
    }

    @Override
    public Context currentContext() {
        return subscriber.currentContext();
    }

    @Override
    public void onSubscribe(Subscription subscription) {
        source = subscription;
        subscriber.onSubscribe(this);
    }

    @Override
    public void onNext(T item) {
        if (detached) {
            discard.accept(item);
        } else {
            subscriber.onNext(item);
        }
    }

    @Override
    public void onError(Throwable failure) {
        if (!detached) {
            subscriber.onError(failure);
        }
    }

    @Override
    public void onComplete() {
        if (!detached) {
            subscriber.onComplete();
        }
    }

    @Override
    public void request(long items) {
        source.request(items);
    }

    @Override
    public void cancel() {
        if (condition.getAsBoolean()) {
            detached = true;
            source.request(Long.MAX_VALUE);
        } else {
            source.cancel();
        }
    }
}
