// The view of values that the files in src/integrations/tools get.
import type { Chain, Expression, Name, Property, SourceLine } from "../../../integrations/tools/schema-library";
import {
  type AbstractValue,
  type FlowEvaluator,
  type Lazy,
  named,
  ofKind,
  onlyText,
  staticKey,
  type Text,
} from "../flow/values";

/** Nothing is worked out until it is asked for. `onValues` sees all that is. */
export class LazyExpression implements Expression {
  #cache: AbstractValue[] | undefined;

  constructor(
    private readonly lazy: Lazy,
    private readonly evaluator: FlowEvaluator,
    private readonly onValues?: (values: AbstractValue[]) => void,
  ) {}

  get values(): AbstractValue[] {
    if (!this.#cache) {
      this.#cache = this.lazy(this.evaluator);
      this.onValues?.(this.#cache);
    }
    return this.#cache;
  }

  get isKnown(): boolean {
    return this.values.length > 0;
  }

  get alternatives(): Expression[] {
    return this.values.map((value) => this.#part(() => [value]));
  }

  get text(): string | undefined {
    return onlyText(this.values);
  }

  get place(): SourceLine | undefined {
    return ofKind(this.values, "text")[0]?.place;
  }

  get variable(): string | undefined {
    const [name, ...others] = this.values.map((value) => (value.kind === "variable" ? value.name : undefined));
    return others.every((other) => other === name) ? name : undefined;
  }

  get isUnchanged(): boolean {
    return this.isKnown && this.values.every((value) => value.kind === "variable" && !value.isChanged);
  }

  get chain(): Chain | undefined {
    const [value, another] = this.values;
    if (value?.kind !== "library" || another) return undefined;
    const steps = value.steps.map(({ name, args }) => ({ name, args: args?.map((lazy) => this.#part(lazy)) }));
    return { module: value.module, steps };
  }

  get items(): Expression[] {
    return ofKind(this.values, "list").flatMap(({ items }) => items.map((item) => this.#part(item)));
  }

  get properties(): Property[] {
    return ofKind(this.values, "object")
      .flatMap(({ entries }) => entries)
      .map(({ key, value, isConditional = false }) => ({
        key: key && nameOf(key),
        value: this.#part(value),
        isConditional,
      }));
  }

  get decoratedProperties(): Name[] {
    return ofKind(this.values, "class").flatMap(({ node, scope }) =>
      node.body.body.flatMap((member) => {
        const isDecorated = member.type === "ClassProperty" && member.decorators?.length;
        const key = isDecorated && staticKey(member.key, member.computed, scope);
        return key ? nameOf(key) : [];
      }),
    );
  }

  property(name: string): LazyExpression {
    const owners = (): AbstractValue[] => this.values.filter(({ kind }) => kind === "object" || kind === "environment");
    return this.#part((evaluator) => evaluator.member(owners(), named(name)));
  }

  #part(lazy: Lazy): LazyExpression {
    return new LazyExpression(lazy, this.evaluator, this.onValues);
  }
}

const nameOf = ({ text, place }: Text): Name => ({ name: text, place });
