// The part of saxen that is used. It ships no types.
declare module "saxen" {
  type Decode = (text: string) => string;
  export class Parser {
    on(event: "openTag", hook: (name: string, attributes: () => Record<string, string>, decode: Decode) => void): this;
    on(event: "closeTag" | "text", hook: (nameOrText: string) => void): this;
    parse(xml: string): void;
  }
}
